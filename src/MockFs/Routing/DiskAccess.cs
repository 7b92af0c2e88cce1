using MockFs.Callers;

namespace MockFs.Routing;

/// <summary>What <see cref="DiskAccess"/> says of a call.</summary>
internal enum Verdict
{
    /// <summary>It is for a mock to answer. If there is none, the guard refuses it.</summary>
    Mock,

    /// <summary>Anyone may do this on the disk.</summary>
    Disk,

    /// <summary>This caller may do it on the disk.</summary>
    ToolsFile,

    /// <summary>The path is in a real folder, but a link leads out of that. Nobody answers.</summary>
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
            path = FullPathOf(null, path);
            if (
                ChangesNothing(path.ToString(), intent)
                || MakesWayToAllowed(path.ToString(), intent)
            )
            {
                return Verdict.Disk;
            }
        }

        var listed = mock?.Passthrough ?? Guard.Allowed;
        if (listed.Length > 0 && DecideIfListed(mock, listed, path, intent) is { } verdict)
        {
            return verdict;
        }

        if (SystemPlaces.Allow(path, intent))
        {
            return mock is not null && Covers(mock, path) ? Verdict.Mock : Verdict.Disk;
        }

        return ToolFiles.AreReal(mock, path, intent) ? Verdict.ToolsFile : Verdict.Mock;
    }

    /// <summary>For where a link has led a call that was left to the suite's overlay. Who is calling has been settled by then.</summary>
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

    /// <summary>A path that is already full keeps its <c>..</c>, which the system resolves after links.</summary>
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

    private static bool MakesWayToAllowed(string path, Intent intent) =>
        intent == Intent.MakeDirectory
        && Array.Exists(Guard.Allowed, place => Mount.IsWithin(place, path, Mount.DiskComparison));

    /// <summary>Null if the path has nothing to do with the places that the user has listed as real.</summary>
    private static Verdict? DecideIfListed(
        Mount? mock,
        string[] listed,
        ReadOnlySpan<char> path,
        Intent intent
    )
    {
        var isNamed = mock?.PassesThrough(path) ?? SystemPlaces.IsAnyOf(path, listed);
        if (isNamed && intent == Intent.Read && mock?.Overlay is null)
        {
            return Verdict.Disk;
        }

        if (!isNamed && mock is not null && !MayLeadIn(mock, path))
        {
            return null;
        }

        var fullPath = FullPathOf(mock, path);
        var target = Links.Follow(fullPath, intent);
        if (SystemPlaces.IsAnyOf(target, listed))
        {
            // The mock may have replaced a link that the disk would follow.
            var agrees =
                isNamed || mock is null || Links.FollowIn(mock, fullPath, intent) == target;
            return agrees ? Verdict.Disk : null;
        }

        // A link that leads out of a listed folder must show what the suite's overlay has at its end.
        if (!isNamed || intent == Intent.Read)
        {
            return null;
        }

        return SystemPlaces.Allow(target, intent) ? Verdict.Disk : Verdict.LeadsOut;
    }

    /// <summary>A test's overlay shows the disk's links, and finds nothing at the end of one that leads into a listed place.</summary>
    private static bool MayLeadIn(Mount mock, ReadOnlySpan<char> path) =>
        mock.Volume.RootSource is not null
        && Links.AreOnTheWay(mock.Volume, FullPathOf(mock, path));

    /// <summary>Whether a mock answers for one of the system's places after all.</summary>
    private static bool Covers(Mount mock, ReadOnlySpan<char> path)
    {
        // Without the table, DriveInfo asks the native calls, which the mock answers.
        return mock.HoldOn(path) == Hold.Entry
            || CertificateStore.IsCopiedTo(mock, path)
            || (path is MountTable && mock.Overlay is null && CallStack.Includes("MountPoint"));
    }
}
