using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The real files that stay real under a mock, wherever the mock has no entry of its own: the <see cref="SystemPlaces"/> for
/// anyone, and others for the <see cref="Tools"/> and for <c>RealFor</c>'s assemblies. So the code under test still sees an
/// empty folder where the runtime sees its assemblies.
/// </summary>
internal static class RuntimeFiles
{
    private const string MountTable = "/proc/self/mountinfo";

    public static bool AreReal(Mount mount, ReadOnlySpan<char> path, Intent intent)
    {
        if (SystemPlaces.Allow(path, intent))
        {
            // Without the table, DriveInfo asks the native calls, which the mock answers.
            return mount.HoldOn(path) != Hold.Entry
                && (
                    path is not MountTable || mount == Flow.Suite || !Callers.Include("MountPoint")
                );
        }

        // An overlay shows a reader all that it needs.
        var roles =
            intent == Intent.Read && mount.Volume.IsLive
                ? Role.None
                : Tools.RolesOf(path, intent, Flow.IsBystander);
        var mayHoldSnapshots =
            Tools.MayTakeSnapshots
            && (
                intent == Intent.MakeDirectory
                || (intent == Intent.Read && mount.Volume.RootSource is null)
            );
        if (
            (roles == Role.None && !mayHoldSnapshots && mount.RealFor.Count == 0)
            || RealDisk.IsActive
        )
        {
            return false;
        }

        var hold = mount.HoldOn(path);
        roles |=
            mayHoldSnapshots && hold == Hold.None && IsRealFolder(path, intent) ? Role.Snapshot : 0;
        if (
            hold == Hold.Entry
            || (mount.RealFor.Count == 0 && (hold == Hold.Scratch || roles == Role.None))
        )
        {
            return false;
        }

        var caller = Callers.Find();
        if (!Tools.Include(caller, roles) && !Callers.Matches(caller.Assembly, mount.RealFor))
        {
            return false;
        }

        if (intent is not (Intent.Read or Intent.Remove))
        {
            MakeRealParent(mount, path.ToString());
        }

        return true;
    }

    /// <summary>Whether this could be a snapshot library's look at the folder of a test's source, or its making of a new one there.</summary>
    private static bool IsRealFolder(ReadOnlySpan<char> path, Intent intent) =>
        intent == Intent.MakeDirectory || RealDisk.HasDirectory(path.ToString());

    /// <summary>The tool has seen that the directory exists, though only the mock may have it.</summary>
    private static void MakeRealParent(Mount mount, string path)
    {
        if (
            Path.GetDirectoryName(mount.GetFullPath(path)) is { } parent
            && mount.Volume.KindAt(parent, Follow.Always) == EntryKind.Directory
        )
        {
            using var real = RealDisk.Enter();
            Directory.CreateDirectory(parent);
        }
    }
}
