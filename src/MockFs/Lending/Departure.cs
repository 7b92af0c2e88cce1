using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>
/// One move of entries from memory to the disk, with their open handles: for a loan, and for MockFs.Native's hand-over. It runs
/// alone, with the volume's lock held. An entry that the disk will not take is passed over, with all that is below it.
/// </summary>
internal sealed class Departure(Volume volume, FileShare moreSharing = FileShare.None)
{
    private readonly HandleMover handles = new(volume, moreSharing);
    private readonly TreeWriter writer = new();

    /// <summary>The entries that the disk has now.</summary>
    public HashSet<Entry> Gone { get; } = [];

    public List<(nint Handle, MovedHandle Owner)> MovedHandles { get; } = [];

    /// <summary>The first thing that the disk would not take.</summary>
    public (string Path, Exception Error)? Failure { get; private set; }

    /// <inheritdoc cref="TreeWriter.HasSplitLinks"/>
    public bool HasSplitLinks => writer.HasSplitLinks;

    /// <summary>Whether an entry can leave memory. SQLite's journal stays for as long as its database must.</summary>
    public bool CanGo(Entry entry)
    {
        if (entry.Node is not FileNode)
        {
            return true;
        }

        var database = Journals.DatabaseOf(entry.Name) is { } name
            ? entry.Parent!.Find(name)?.Node
            : null;
        return !entry.IsDeletePending
            && handles.CanMove(entry.Node)
            && (database is not FileNode || handles.CanMove(database));
    }

    /// <summary>Writes the entries of a directory whose real folder is there.</summary>
    /// <param name="directory">The directory.</param>
    /// <param name="items">Entries below it, parents first.</param>
    /// <param name="whenMade">Hears of each real entry as soon as it exists.</param>
    public void Move(
        DirectoryNode directory,
        List<TreeItem> items,
        Action<TreeItem, DiskEntry> whenMade
    )
    {
        foreach (var item in items)
        {
            var parent = item.Entry.Parent!;
            if ((parent == directory || Gone.Contains(parent.Entry)) && CanGo(item.Entry))
            {
                Try(item.Path, () =>
                {
                    writer.Make(item, real => whenMade(item, real), () => MoveHandles(item));
                    Gone.Add(item.Entry);
                });
            }
        }

        if (items.Count > 0)
        {
            Try(items[0].Path, writer.Finish);
        }
    }

    /// <summary>Does one step, and notes it if the disk refuses.</summary>
    public void Try(string path, Action step)
    {
        try
        {
            step();
        }
        catch (Exception exception) when (Disk.IsError(exception) || exception is RealDiskException)
        {
            Failure ??= (path, exception);
        }
    }

    private void MoveHandles(TreeItem file) =>
        MovedHandles.AddRange(
            handles.Move(file.Node, file.Path)
                ?? throw new IOException("It could not be opened again for its handles.")
        );
}
