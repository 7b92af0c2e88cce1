using MockFs.Callers;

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
        && Array.Exists(Guard.Allowed, place => Mount.IsWithin(place, path, Mount.DiskComparison));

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
        if (isListed && intent == Intent.Read && mock?.Overlay is null)
        {
            return Verdict.Disk;
        }

        if (!isListed && mock is not null && !MayLeadIntoListed(mock, path))
        {
            return null;
        }

        var fullPath = FullPathOf(mock, path);
        var target = Links.Follow(fullPath, intent);
        if (SystemPlaces.IsAnyOf(target, listed))
        {
            // The mock may have replaced a link that the disk would follow.
            var agrees =
                isListed || mock is null || Links.FollowIn(mock, fullPath, intent) == target;
            return agrees ? Verdict.Disk : null;
        }

        // The path ends outside the listed places. A read that a link has led there must see what the suite's overlay has.
        if (!isListed || intent == Intent.Read)
        {
            return null;
        }

        return SystemPlaces.Allow(target, intent) ? Verdict.Disk : Verdict.LeadsOut;
    }

    /// <summary>
    /// Whether a path in a test's own overlay passes a link. The overlay shows the disk's links, and one of
    /// them may lead into a listed place, where the overlay itself has nothing.
    /// </summary>
    private static bool MayLeadIntoListed(Mount mock, ReadOnlySpan<char> path) =>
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
