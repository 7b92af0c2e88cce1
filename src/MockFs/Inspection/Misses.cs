using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Inspection;

/// <summary>
/// Finds the real files that the code looked for and the mock lacked, for
/// <see cref="MockScope.MissedRealFiles"/>.
/// </summary>
internal static class Misses
{
    public static string[] Find(Mount mount)
    {
        var volume = mount.Volume;
        List<string> missed;
        lock (volume.Gate)
        {
            missed =
            [
                .. volume
                    .Missed.Select(path => volume.Syntax.TrimEnd(path))
                    .Distinct()
                    .Where(path => volume.KindAt(path) is null && !WasDeleted(volume, path)),
            ];
        }

        missed = [.. missed.Select(volume.Syntax.ToHost).OfType<string>()];
        missed.RemoveAll(path => !SuiteDisk.Run(() => Path.Exists(path)));

        // .NET looks for a missing file's directory too, to choose its exception.
        var parents = missed.Select(Syntax.Host.ParentOf).ToHashSet();
        return [.. missed.Where(path => !parents.Contains(path)).Order(StringComparer.Ordinal)];
    }

    /// <summary>The code may rightly miss what it has deleted.</summary>
    private static bool WasDeleted(Volume volume, string path) =>
        volume.Resolve(path, Follow.Never, out var found, asOwner: true) == Error.None
            ? found.Parent.Removed?.ContainsKey(found.Name.ToString()) == true
            : volume.Syntax.ParentOf(path) is { } parent && WasDeleted(volume, parent);
}
