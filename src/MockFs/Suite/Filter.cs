using System.Collections.Concurrent;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// Tells the <see cref="Overlay"/>, with no lock and no I/O, that memory has nothing to say about a
/// path. It knows every name in memory, wherever that is, and the inode of every
/// <see cref="Original"/>. A wrong "maybe" costs only a <see cref="Walk"/>. It is changed with the
/// volume's lock held.
/// </summary>
internal sealed class Filter(Volume volume) : INameListener
{
    private readonly ConcurrentDictionary<int, int> nameCounts = new(1, 256);
    private readonly ConcurrentDictionary<long, int> inodeCounts = new(1, 64);
    private readonly ConcurrentDictionary<int, bool> hiddenFolders = new(1, 4);
    private readonly HashSet<Node> unsearchableFolders = [];

    /// <summary>
    /// The names that have gone, but are still counted. A move takes a name away before it gives it
    /// back, and no reader may see the moment between.
    /// </summary>
    private readonly List<(string Name, Node? Node)> leaving = [];

    private volatile bool hasHiddenFolder;
    private volatile bool hasHiddenLink;
    private volatile bool hasUnsearchableFolder;
    private volatile int links;
    private volatile int version;

    public int Version => version;

    /// <summary>See <see cref="Routing.IOverlay.MayKnow"/>.</summary>
    public bool MayKnow(ReadOnlySpan<char> path)
    {
        // A real link can lead through these without naming them.
        if (hasHiddenLink || hasUnsearchableFolder)
        {
            return true;
        }

        var name = Path.GetFileName(path);
        return name is "" or "." or ".."
            || nameCounts.ContainsKey(HashOf(name))
            || (hasHiddenFolder && NamesHiddenFolder(path));
    }

    public bool Knows(long inode) => inodeCounts.ContainsKey(inode);

    /// <summary>A link or a folder of memory's can lead back to the disk.</summary>
    public bool MayLeadElsewhere(ReadOnlySpan<char> path) =>
        links > 0
        || path.Contains("..", StringComparison.Ordinal)
        || volume.Traits.IsNameTooLong(Path.GetFileName(path));

    public void AddName(string name) => Count(nameCounts, HashOf(name), 1);

    public void RemoveName(string name) => leaving.Add((name, null));

    public void AddInode(long inode) => Count(inodeCounts, inode, 1);

    public void RemoveInode(long inode) => Count(inodeCounts, inode, -1);

    /// <summary>The tests have deleted or moved a real entry.</summary>
    public void NoteHidden(string name, EntryKind kind)
    {
        hasHiddenLink |= kind == EntryKind.Symlink;
        if (kind == EntryKind.Directory)
        {
            hiddenFolders[HashOf(name)] = true;
            hasHiddenFolder = true;
        }
    }

    /// <summary>Call it between two operations of the volume.</summary>
    public void ForgetWhatLeft()
    {
        foreach (var (name, node) in leaving)
        {
            Count(nameCounts, HashOf(name), -1);
            if (node is LinkNode)
            {
                links--;
            }

            if (node is { Links: 0 })
            {
                unsearchableFolders.Remove(node);
            }
        }

        leaving.Clear();
        hasUnsearchableFolder = unsearchableFolders.Count > 0;
    }

    public void Named(Entry entry)
    {
        AddName(entry.Name);
        if (entry.Node is LinkNode)
        {
            links++;
        }

        MetadataChanged(entry.Node);
        version++;
    }

    public void Unnamed(Entry entry)
    {
        leaving.Add((entry.Name, entry.Node));
        version++;
    }

    public void MetadataChanged(Node node)
    {
        if (node is DirectoryNode && !volume.User.May(node, Permission.Search))
        {
            unsearchableFolders.Add(node);
            hasUnsearchableFolder = true;
        }
        else if (hasUnsearchableFolder)
        {
            unsearchableFolders.Remove(node);
        }
    }

    private static void Count<T>(ConcurrentDictionary<T, int> counts, T key, int step)
        where T : notnull
    {
        counts.TryGetValue(key, out var count);
        if (count + step > 0)
        {
            counts[key] = count + step;
        }
        else
        {
            counts.TryRemove(key, out _);
        }
    }

    private int HashOf(ReadOnlySpan<char> name) => volume.NameComparer.HashOf(name);

    private bool NamesHiddenFolder(ReadOnlySpan<char> path)
    {
        var folder = Path.GetDirectoryName(path);
        while (!folder.IsEmpty)
        {
            if (hiddenFolders.ContainsKey(HashOf(Path.GetFileName(folder))))
            {
                return true;
            }

            folder = Path.GetDirectoryName(folder);
        }

        return false;
    }
}
