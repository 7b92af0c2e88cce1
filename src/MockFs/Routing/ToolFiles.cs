using MockFs.Callers;
using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Lets the <see cref="Tools"/>, and the assemblies in <c>RealFor</c>, use real files wherever the mock has
/// no entry of its own. So the runtime finds its assemblies in a folder that the code under test sees as
/// empty. Only the stack tells who is calling. Reading it is slow, so the path first tells which roles a
/// caller could have at all.
/// </summary>
internal static class ToolFiles
{
    private const int GuidLength = 36;

    /// <param name="mock">Null for the guard.</param>
    /// <param name="path">The path.</param>
    /// <param name="intent">What the call may do.</param>
    public static bool AreReal(Mount? mock, ReadOnlySpan<char> path, Intent intent)
    {
        // Under the suite's overlay a tool can read its files like anyone else.
        var isShown = intent == Intent.Read && mock?.Overlay is not null;
        var rolesByName = isShown ? Role.None : RolesOf(path, intent);
        var mayBeSnapshotFolder = MayBeSnapshotFolder(mock, intent);
        var realFor = mock?.RealFor ?? [];

        // Most calls end here, before the volume is looked at.
        var mayBeAnyones = rolesByName != Role.None || mayBeSnapshotFolder || realFor.Count > 0;
        if (!mayBeAnyones || RealDisk.IsActive)
        {
            return false;
        }

        switch (mock?.OwnershipOf(path))
        {
            case Ownership.Entry:
                return false;
            case Ownership.TempFolder:
                return IsCallerAnyOf(Role.None, realFor);
            default:
                var isSnapshotFolder =
                    mayBeSnapshotFolder
                    && (intent == Intent.MakeDirectory || RealDisk.HasDirectory(path.ToString()));
                return IsCallerAnyOf(
                    isSnapshotFolder ? rolesByName | Role.Snapshot : rolesByName,
                    realFor
                );
        }
    }

    /// <summary>Whether it is a tool that reads the path, and so would be better served by the disk than by a refusal.</summary>
    public static bool IsToolReading(string path) => IsCallerAnyOf(RolesOf(path, Intent.Read), []);

    /// <summary>Whether the caller is a test runner, or one of its extensions.</summary>
    public static bool IsRunnerCalling() => Flow.MayBelongToRunner && ReadStack(Role.Report, []);

    /// <summary>
    /// Makes a path's directory on the disk if the mock has it. The caller has seen that directory, and so
    /// will not make it.
    /// </summary>
    public static void MakeRealParent(Mount mock, string path)
    {
        var parent = Path.GetDirectoryName(mock.GetFullPath(path));
        if (parent is not null && mock.Volume.KindAt(parent, Follow.Always) == EntryKind.Directory)
        {
            OwnFiles.MakeFolders(parent);
        }
    }

    private static bool IsCallerAnyOf(Role roles, IReadOnlyList<string> assemblies) =>
        (roles != Role.None || assemblies.Count > 0) && ReadStack(roles, assemblies);

    private static bool ReadStack(Role roles, IReadOnlyList<string> assemblies) =>
        RealDisk.Run(() =>
        {
            var caller = Caller.Find();
            return Tools.Include(caller, roles)
                || caller.Author?.Library!.IsAnyOf(assemblies) == true;
        });

    /// <summary>The roles in which a tool may use a path.</summary>
    private static Role RolesOf(ReadOnlySpan<char> path, Intent intent)
    {
        var roles = Role.None;
        if (intent == Intent.Read && IsCodeOrSetting(path))
        {
            roles |= Role.Code;
        }

        // A runner never works in a flow that has a mock of its own.
        if (Flow.MayBelongToRunner)
        {
            roles |= Role.Report | Role.Coverage;
            if (intent != Intent.Remove && ResultsDirectory.Holds(path))
            {
                roles |= Role.Result;
            }
        }
        else if (MayCountCoverage(path))
        {
            roles |= Role.Coverage;
        }

        return IsSnapshot(path) ? roles | Role.Snapshot : roles;
    }

    /// <summary>A snapshot library looks at the folder of a test's source, and may make a new one there.</summary>
    private static bool MayBeSnapshotFolder(Mount? mock, Intent intent) =>
        intent switch
        {
            // Shouldly, too, makes the folder. A mock can do that in memory, but the guard cannot.
            Intent.MakeDirectory => Tools.MayTakeSnapshots || mock is null,
            Intent.Read => Tools.MayTakeSnapshots && mock is { ShowsDisk: false },
            _ => false,
        };

    private static bool IsCodeOrSetting(ReadOnlySpan<char> path) =>
        path
            is [.., '.', 'd', 'l', 'l']
                or [.., '.', 'p', 'd', 'b']
                or [.., '.', 'e', 'x', 'e']
                or [.., '.', 'c' or 'f', 's']
                or [.., '.', 'v', 'b']
        || path.EndsWith(".deps.json")
        || path.EndsWith(".config")
        || path.EndsWith(".nlog")
        || path.StartsWith("/etc/")
        || path.EndsWith("/os-release");

    /// <summary>
    /// The counters write from whatever flow first runs, or ends the process. Coverlet's files are
    /// called <c>Assembly_GUID</c>, some with an extension, and Microsoft's <c>CodeCoverage.GUID…</c>.
    /// </summary>
    private static bool MayCountCoverage(ReadOnlySpan<char> path)
    {
        if (path.Length <= GuidLength)
        {
            return false;
        }

        var name = Path.GetFileName(path);
        var guid = name[(name.LastIndexOf('_') + 1)..];
        var hasGuid = guid.Length < name.Length && guid.Length >= GuidLength;
        return (hasGuid && Guid.TryParseExact(guid[..GuidLength], "D", out _))
            || name.StartsWith("CodeCoverage.");
    }

    private static bool IsSnapshot(ReadOnlySpan<char> path)
    {
        if (Tools.MayTakeSnapshots && path.Contains("__snapshots__", StringComparison.Ordinal))
        {
            return true;
        }

        // All three words end in "ed", which is the quicker test.
        return path.Contains("ed.", StringComparison.Ordinal)
            && Path.GetExtension(Path.GetFileNameWithoutExtension(path))
                is ".verified"
                    or ".received"
                    or ".approved";
    }
}
