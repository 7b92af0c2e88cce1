using MockFs.Storage;

namespace MockFs.Config;

/// <summary>
/// The changes that one config makes to a volume. On a volume that is in use they can be taken back, and watchers hear
/// of them only at <see cref="Commit"/>.
/// </summary>
internal sealed class TreeEdit(Volume volume)
{
    private List<Action>? undo;
    private List<Entry>? added;
    private List<DirectoryNode>? newRoots;
    private List<(Node Node, MetadataChange Change)>? declared;

    public Entry Add(DirectoryNode directory, string name, Node node)
    {
        var entry = new Entry(name, node);
        if (volume.IsInstalled)
        {
            var before = directory.Metadata;
            (added ??= []).Add(entry);
            (undo ??= []).Add(() =>
            {
                if (entry.Parent is not null)
                {
                    volume.Detach(entry);
                }

                directory.Metadata = before;
            });
        }

        return volume.Attach(directory, entry);
    }

    public DirectoryNode AddRoot(string name)
    {
        var root = volume.AddRoot(name, Blueprint.EmptyDirectory, isOriginal: !volume.IsInstalled);
        (newRoots ??= []).Add(root);
        (undo ??= []).Add(() => volume.RemoveRoot(root));
        return root;
    }

    /// <summary>Whether this edit has made a directory in a volume that is in use.</summary>
    public bool HasAdded(DirectoryNode directory) =>
        added?.Contains(directory.Entry) == true || newRoots?.Contains(directory) == true;

    /// <summary>Takes away an entry that came from a source, to make room for a declared one.</summary>
    public void Cover(Entry entry)
    {
        var directory = entry.Parent!;
        var wasOriginal = entry.IsOriginal;
        if (volume.IsInstalled)
        {
            volume.Journal.Remember(directory);
            (undo ??= []).Add(() =>
            {
                if (wasOriginal)
                {
                    directory.Removed!.Remove(entry.Name);
                }

                entry.IsOriginal = wasOriginal;
                directory.Add(entry);
                volume.History?.Named(entry);
                if (entry.Node is FileNode file)
                {
                    Volume.Charge(file, file.Content.Stored);
                }
            });
        }

        // An entry that is covered before the install is no part of the state that a reset returns
        // to.
        entry.IsOriginal &= volume.IsInstalled;
        volume.Detach(entry);
    }

    /// <summary>
    /// Notes a node's declared metadata. <see cref="Commit"/> applies it, when nothing more is
    /// added to a directory that would change its times.
    /// </summary>
    public void Declare(Node node, in MetadataChange change)
    {
        if (change != default)
        {
            (declared ??= []).Add((node, change));
        }
    }

    public void Commit()
    {
        foreach (var (node, change) in declared ?? [])
        {
            if (volume.IsInstalled)
            {
                volume.Journal.Remember(node);
            }

            volume.Apply(node, change);
        }

        foreach (var entry in added ?? [])
        {
            volume.Notify(entry, Change.Created);
            if (entry.Node is FileNode { Length: > 0 })
            {
                volume.Notify(entry, Change.Written | Change.Resized);
            }
        }
    }

    public void Rollback()
    {
        for (var i = (undo?.Count ?? 0) - 1; i >= 0; i--)
        {
            undo![i]();
        }
    }
}
