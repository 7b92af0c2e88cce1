namespace MockFs.Storage;

// The steps with which a lent directory is given what its real folder has. They check nothing, and expect the lock to be held.
internal sealed partial class Volume
{
    /// <summary>Says where a directory's entries are from now on: in a real folder, or with null in memory.</summary>
    public void SetLent(DirectoryNode directory, string? realFolder)
    {
        directory.LentTo = realFolder;
        watchers?.FollowLoan(directory);
    }

    /// <summary>Gives a node a name, in place of whatever has that. A directory loses the name that it had.</summary>
    public void Place(DirectoryNode parent, string name, Node node)
    {
        if (parent.Find(name) is { } taken)
        {
            if (taken.Node == node && taken.Name == name)
            {
                return;
            }

            Displace(taken);
        }

        // Open handles follow a directory's one entry.
        var entry = (node as DirectoryNode)?.Entry ?? new Entry(name, node);
        if (entry.Parent is not null)
        {
            Displace(entry);
        }

        entry.Name = name;
        Attach(parent, entry);
        if (node is FileNode file)
        {
            Charge(file, file.Content.Stored);
        }
    }

    /// <summary>Takes a name away, and tells no watcher.</summary>
    public void Displace(Entry entry)
    {
        Touch(entry.Parent!, Now);
        Journal.Remember(entry.Node);
        Detach(entry);
        if (entry.Node is DirectoryNode && !Syntax.HasDrives)
        {
            currentPath = null;
        }
    }
}
