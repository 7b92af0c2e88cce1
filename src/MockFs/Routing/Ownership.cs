using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>How far a mock has a path of its own, and not just a view of the disk's.</summary>
internal enum Hold
{
    None,

    /// <summary>Nothing is there, but it lies in a folder that the mock has made in the temp directory.</summary>
    Scratch,

    /// <summary>An entry that was declared, loaded or written.</summary>
    Entry,
}

/// <summary>Tells a mock's own entries from those that an overlay shows, and from the directories that every mock starts with.</summary>
internal static class Ownership
{
    public static Hold HoldOn(this Mount mount, ReadOnlySpan<char> path)
    {
        var hold = mount.Overlay?.HoldOn(path) ?? Find(mount.Volume, path);
        return hold == Hold.None && mount.Below is { } below ? below.HoldOn(path) : hold;
    }

    /// <summary>Whether an entry is what the disk has at the same path, as far as the mock's own changes go.</summary>
    public static bool MirrorsDisk(Entry entry)
    {
        for (var step = entry; step.Parent is { } parent; step = parent.Entry)
        {
            if (!step.IsUnchanged)
            {
                return false;
            }
        }

        return entry.Node.IsMirror;
    }

    private static Hold Find(Volume volume, ReadOnlySpan<char> path)
    {
        lock (volume.Gate)
        {
            var error = volume.Resolve(path, Follow.Never, out var found, asOwner: true);
            if (error == Error.None && found.Entry is { } entry)
            {
                var isOwn =
                    !MirrorsDisk(entry)
                    || (
                        entry.Node is DirectoryNode directory
                        && volume.RootSource is null
                        && HasOwnEntries(volume, directory)
                    );
                return isOwn ? Hold.Entry : Hold.None;
            }

            return error == Error.None && IsScratch(volume, found.Parent)
                ? Hold.Scratch
                : Hold.None;
        }
    }

    private static bool HasOwnEntries(Volume volume, DirectoryNode directory) =>
        directory == volume.CurrentDirectory
        || directory.Source is not null
        || Array.Exists(directory.Known, entry => !entry.Node.IsMirror);

    private static bool IsScratch(Volume volume, DirectoryNode directory)
    {
        var top = directory;
        while (top.Entry.Parent is { IsMirror: false } parent)
        {
            top = parent;
        }

        return !top.IsOriginal
            && volume
                .Syntax.WithOwnRoot(KnownFolders.Temp)
                .SequenceEqual(top.Entry.Parent?.Entry.GetPath());
    }
}
