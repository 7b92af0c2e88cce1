using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>The kernel's own trees have links to ordinary files, such as <c>/proc/self/fd/3</c>. A change through one is a change to that file.</summary>
internal static class KernelLinks
{
    /// <summary>What the kernel adds to the path of an open file that has no name.</summary>
    private const string Nameless = " (deleted)";

    /// <summary>The same request for the file that its path leads to. Null unless it would change a file through such a link.</summary>
    public static Request? Follow(Request request)
    {
        if (!request.Changes || !SystemPlaces.IsKernel(request.Path))
        {
            return null;
        }

        var target = Links.Follow(request.Path, request.Intent);
        var isFile =
            !SystemPlaces.IsKernel(target)
            && (!target.EndsWith(Nameless, StringComparison.Ordinal) || RealDisk.Has(target));
        return isFile ? request with { Path = target } : null;
    }
}
