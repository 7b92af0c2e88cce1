using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>
/// Gives a lent directory what its real folder has: all of it, or nothing. That is the way back of a <see cref="Departure"/>, and it
/// also serves a member of the scope that needs the whole tree. Nothing flows the other way. Use it with the volume's lock held.
/// </summary>
internal sealed class Homecoming(Volume volume, DirectoryNode top, LentNodes nodes, LentBytes bytes)
{
    private readonly Dictionary<Surveyed, Arrival> arrivals = [];
    private readonly Dictionary<Identity, Arrival> byIdentity = [];

    /// <param name="tree">The real folder and all that is in it, parents first.</param>
    /// <param name="modes">What the survey has opened.</param>
    /// <exception cref="IOException">It does not fit, or the mock cannot hold one of the entries.</exception>
    public void Run(List<Surveyed> tree, OpenedModes modes)
    {
        Check(tree);
        arrivals[tree[0]] = new(tree[0].Real, new(top, tree[0].Real, null), top.Drive);
        foreach (var found in tree.Skip(1))
        {
            arrivals[found] = byIdentity.GetValueOrDefault(found.Real.Identity)
                ?? Read(found, arrivals[found.Parent!].Drive, modes);
        }

        var oldEntries = top.ListDeep();
        CheckSpace(oldEntries);
        using var setUp = volume.History?.BeginSetUp();
        Arrange(tree, oldEntries);
        nodes.ByIdentity = byIdentity.ToDictionary(pair => pair.Key, pair => Update(pair.Value));
    }

    private void Check(List<Surveyed> tree)
    {
        if (tree.Find(found => found.IsIncomplete) is { } shut)
        {
            throw new IOException(
                $"'{shut.Path}' cannot be listed, or has a name in it that is not UTF-8."
            );
        }

        foreach (var siblings in tree.Skip(1).GroupBy(found => found.Parent))
        {
            var names = new HashSet<string>(volume.NameComparer);
            foreach (var found in siblings)
            {
                if (!names.Add(found.Name) || volume.CheckName(found.Name) != Error.None)
                {
                    throw new IOException(
                        $"The mock's rules do not allow the name '{found.Path}'."
                    );
                }
            }
        }

        // This comes before anything is read, since a child may have written more than memory can hold.
        var growth = tree.Where(found => found.Real.Id.Kind == EntryKind.File)
            .DistinctBy(found => found.Real.Identity)
            .Sum(found =>
                found.Real.Length
                - (nodes.ByIdentity.GetValueOrDefault(found.Real.Identity)?.Real.Length ?? 0)
            );
        if (growth > volume.Drives.Max(drive => drive.Capacity))
        {
            throw DoesNotFit(top.Drive);
        }
    }

    private Arrival Read(Surveyed found, Drive drive, OpenedModes modes)
    {
        var known = nodes.Find(found.Real, drive);
        var arrival = new Arrival(found.Real, known, known?.Node.Drive ?? drive);
        if (found.Real.Id.Kind == EntryKind.File)
        {
            arrival.NewContent = bytes.ReadUnlessSame(found, known?.Content, modes);
        }

        return byIdentity[found.Real.Identity] = arrival;
    }

    private void CheckSpace(List<Entry> oldEntries)
    {
        var unchanged = byIdentity
            .Values.Where(arrival => arrival.NewContent is null)
            .Select(arrival => arrival.Known?.Node);
        var freed = oldEntries
            .Select(entry => entry.Node)
            .Except(unchanged)
            .OfType<FileNode>()
            .ToLookup(file => file.Drive, file => file.Charged);
        foreach (var onDrive in byIdentity.Values.GroupBy(arrival => arrival.Drive))
        {
            var needed = onDrive.Sum(arrival => arrival.NewContent?.Stored ?? 0);
            if (needed - freed[onDrive.Key].Sum() > onDrive.Key.Free)
            {
                throw DoesNotFit(onDrive.Key);
            }
        }
    }

    /// <summary>Every name that has changed goes first, so that no directory is ever put below itself.</summary>
    private void Arrange(List<Surveyed> tree, List<Entry> oldEntries)
    {
        var places = tree.Skip(1)
            .Select(found =>
                (Parent: NodeOf(arrivals[found.Parent!]), found.Name, Node: NodeOf(arrivals[found]))
            )
            .ToList();
        var wanted = places.ToHashSet();
        foreach (var entry in Enumerable.Reverse(oldEntries))
        {
            if (!wanted.Contains((entry.Parent!, entry.Name, entry.Node)))
            {
                volume.Displace(entry);
            }
        }

        foreach (var (parent, name, node) in places)
        {
            volume.Place((DirectoryNode)parent, name, node);
        }
    }

    private Node NodeOf(Arrival arrival) =>
        arrival.Node ??= arrival.Known?.Node
            ?? nodes.Build(arrival.Real, arrival.NewContent, arrival.Drive);

    private LentNode Update(Arrival arrival)
    {
        var node = NodeOf(arrival);
        if (arrival is { Known: not null, NewContent: { } content })
        {
            volume.Replace(null, (FileNode)node, content.Clone());
        }

        // New bytes and new names have just moved the write time.
        var change = LentNodes.ChangeBetween(arrival.Known?.Real, arrival.Real);
        if (arrival.NewContent is not null)
        {
            change = change with { WriteTime = arrival.Real.Metadata.WriteTime };
        }

        if (change != default)
        {
            volume.Journal.Remember(node);
            volume.Apply(node, change);
        }

        return new(node, arrival.Real, arrival.NewContent ?? arrival.Known?.Content);
    }

    private static IOException DoesNotFit(Drive drive) => new($"They do not fit: {drive}.");

    /// <summary>One real file, link or folder, however many names it has.</summary>
    private sealed class Arrival(DiskEntry real, LentNode? known, Drive drive)
    {
        public DiskEntry Real { get; } = real;

        /// <summary>Null unless it came from the mock.</summary>
        public LentNode? Known { get; } = known;

        public Drive Drive { get; } = drive;

        /// <summary>Null unless it is a file whose bytes the mock does not have.</summary>
        public Content? NewContent { get; set; }

        public Node? Node { get; set; }
    }
}
