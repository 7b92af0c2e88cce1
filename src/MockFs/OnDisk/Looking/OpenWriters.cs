using System.Globalization;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.OnDisk;

/// <summary>Finds a file that is still being written. If that were copied and then deleted, its later writes would go nowhere.</summary>
internal static class OpenWriters
{
    /// <summary>A child that is just being started has a copy of each of the process's descriptors, until it runs its program.</summary>
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(1);

    /// <summary>The first of some real files that any process has open for writing. See <see cref="Disk.HasWriter"/>.</summary>
    public static string? FindOnDisk(IEnumerable<string> files)
    {
        var patience = new Patience(LongestStart);
        foreach (var file in files)
        {
            while (Disk.Host.HasWriter(file))
            {
                if (patience.IsOver)
                {
                    return file;
                }

                Thread.Sleep(1);
            }
        }

        return null;
    }

    /// <summary>
    /// A file of a tree that another process has open for writing, and this one has not. A pool of connections keeps this one's idle
    /// databases open. Only Linux tells the two apart.
    /// </summary>
    public static string? FindOfOtherProcess(OwnTree tree)
    {
        if (!OperatingSystem.IsLinux() || Disk.Host.List("/proc/self/fd") is not [_, ..] open)
        {
            return null;
        }

        var own = open.Select(entry => nint.Parse(entry.Name, CultureInfo.InvariantCulture))
            .Where(fd => !Native.IsReadOnly(fd))
            .Select(fd => Disk.Host.Look(fd)?.Identity)
            .ToHashSet();
        var others = Survey
            .Of(tree.Folder, tree.Ledger.Proofs, modes: null)
            .Where(found => !own.Contains(found.Real.Identity));
        return FindOnDisk(others.Select(found => found.Path));
    }

    /// <summary>A file at or below a path in memory that a handle, a mapped view or a SQLite connection can write.</summary>
    public static string? FindIn(Volume volume, string path)
    {
        lock (volume.Gate)
        {
            var writers = volume.OpenFiles.Where(CouldLoseWrites).ToList();
            if (
                writers.Count == 0
                || volume.Find(path, Follow.Never, out var top, asOwner: true) != Error.None
            )
            {
                return null;
            }

            return writers
                .Find(file =>
                    file.Node == top.Node
                    || (top.Node is DirectoryNode directory && file.Entry.IsBelow(directory))
                )
                ?.Path;
        }
    }

    /// <summary>Windows itself refuses to delete a file whose handle does not share that.</summary>
    private static bool CouldLoseWrites(OpenFile file) =>
        file is { IsForeign: false, Node.Links: > 0 }
        && file.Access.HasFlag(Access.Write)
        && (!OperatingSystem.IsWindows() || file.Share.HasFlag(Access.Delete));
}
