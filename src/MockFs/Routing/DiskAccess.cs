using MockFs.Callers;
using MockFs.OnDisk;

namespace MockFs.Routing;

/// <summary>What <see cref="DiskAccess"/> says of a call.</summary>
internal enum Verdict
{
    /// <summary>It is for a mock to answer. If there is none, the guard refuses it.</summary>
    Mock,

    /// <summary>Anyone may do this on the disk.</summary>
    Disk,

    /// <summary>The caller is a tool, and may do this on the disk.</summary>
    ToolsFile,

    /// <summary>
    /// The path is in a folder that is listed as real, but a link leads out of that folder. The call is
    /// refused.
    /// </summary>
    LeadsOut,
}

/// <summary>The one decision whether a call may reach the disk: for a test's mock, the suite's overlay and the guard alike.</summary>
internal static class DiskAccess
{
    private const string MountTable = "/proc/self/mountinfo";

    /// <param name="mock">The caller's mount, or null if the caller is guarded.</param>
    /// <param name="path">The path, as the system would be given it.</param>
    /// <param name="intent">What the call may do.</param>
    public static Verdict Decide(Mount? mock, ReadOnlySpan<char> path, Intent intent)
    {
        if (mock is null)
        {
            var fullPath = FullPathOf(null, path);
            if (ChangesNothing(fullPath, intent) || MakesParentOfAllowed(fullPath, intent))
            {
                return Verdict.Disk;
            }

            path = fullPath;
        }

        var listed = mock?.Passthrough ?? Guard.Allowed;
        if (listed.Length > 0 && DecideIfListed(mock, listed, path, intent) is { } verdict)
        {
            return verdict;
        }

        if (SystemPlaces.Allow(path, intent))
        {
            return mock is not null && AnswersAfterAll(mock, path) ? Verdict.Mock : Verdict.Disk;
        }

        return ToolFiles.AreReal(mock, path, intent) ? Verdict.ToolsFile : Verdict.Mock;
    }

    /// <summary>
    /// Decides again, for the path to which a link in the suite's overlay has led a call.
    /// <see cref="Decide"/> has already found that the caller is no tool.
    /// </summary>
    public static Verdict DecideAfterLink(Mount mock, string path, Intent intent)
    {
        if (DecideIfListed(mock, mock.Passthrough, path, intent) is { } verdict)
        {
            return verdict;
        }

        var isReal =
            intent == Intent.Read ? SystemPlaces.IsKernel(path) : SystemPlaces.Allow(path, intent);
        return isReal ? Verdict.Disk : Verdict.Mock;
    }

    /// <summary>
    /// Makes a path full. One that is full already keeps its <c>..</c>, which the system resolves after
    /// links.
    /// </summary>
    public static string FullPathOf(Mount? mock, ReadOnlySpan<char> path)
    {
        if (Path.IsPathFullyQualified(path))
        {
            return path.ToString();
        }

        return mock?.GetFullPath(path.ToString())
            ?? Path.Combine(RealDisk.GetFullPath("."), path.ToString());
    }

    private static bool ChangesNothing(string path, Intent intent) =>
        intent switch
        {
            Intent.MakeDirectory => RealDisk.Has(path),
            Intent.Remove => !RealDisk.Has(Path.TrimEndingDirectorySeparator(path)),
            _ => false,
        };

    private static bool MakesParentOfAllowed(string path, Intent intent) =>
        intent == Intent.MakeDirectory
        && Array.Exists(Guard.Allowed, place =>
            FullPaths.IsWithin(place, path, FullPaths.Comparison)
        );

    /// <summary>
    /// Decides for a path that is in one of the places that the user has listed as real, or leads there. Null
    /// for any other.
    /// </summary>
    private static Verdict? DecideIfListed(
        Mount? mock,
        string[] listed,
        ReadOnlySpan<char> path,
        Intent intent
    )
    {
        var isListed = mock?.PassesThrough(path) ?? SystemPlaces.IsAnyOf(path, listed);
        if (isListed)
        {
            return DecideInListed(mock, listed, path, intent);
        }

        return LeadsIntoListed(mock, listed, path, intent) ? Verdict.Disk : null;
    }

    /// <summary>For a path that is written as one in a listed place. A link may still lead it out.</summary>
    private static Verdict? DecideInListed(
        Mount? mock,
        string[] listed,
        ReadOnlySpan<char> path,
        Intent intent
    )
    {
        // A read may follow a link anywhere. But the suite's overlay may have its own version of what is there.
        var isSuitesOverlay = mock?.Overlay is not null;
        if (intent == Intent.Read && !isSuitesOverlay)
        {
            return Verdict.Disk;
        }

        var target = Links.Follow(FullPathOf(mock, path), intent);
        if (SystemPlaces.IsAnyOf(target, listed))
        {
            return Verdict.Disk;
        }

        if (intent == Intent.Read)
        {
            return null;
        }

        return SystemPlaces.Allow(target, intent) ? Verdict.Disk : Verdict.LeadsOut;
    }

    /// <summary>Whether real links lead a path from elsewhere into a listed place.</summary>
    private static bool LeadsIntoListed(
        Mount? mock,
        string[] listed,
        ReadOnlySpan<char> path,
        Intent intent
    )
    {
        if (mock is not null && !MayPassRealLink(mock, path))
        {
            return false;
        }

        var fullPath = FullPathOf(mock, path);
        var target = Links.Follow(fullPath, intent);
        if (!SystemPlaces.IsAnyOf(target, listed))
        {
            return false;
        }

        // The mock may have replaced a link that the disk would follow.
        return mock is null || Links.FollowIn(mock, fullPath, intent) == target;
    }

    /// <summary>
    /// Of all mocks, only a test's own overlay shows the disk's links in its volume. This says whether a path
    /// in one passes a link.
    /// </summary>
    private static bool MayPassRealLink(Mount mock, ReadOnlySpan<char> path) =>
        mock.Volume.RootSource is not null
        && Links.AreOnTheWay(mock.Volume, FullPathOf(mock, path));

    /// <summary>Whether a mock answers for one of the system's places after all.</summary>
    private static bool AnswersAfterAll(Mount mock, ReadOnlySpan<char> path)
    {
        if (mock.OwnershipOf(path) == Ownership.Entry || CertificateStore.IsCopiedTo(mock, path))
        {
            return true;
        }

        // The table of mounts is hidden from DriveInfo, which then asks the native calls, and the mock answers those.
        return path is MountTable && mock.Overlay is null && CallStack.Includes("MountPoint");
    }
}
