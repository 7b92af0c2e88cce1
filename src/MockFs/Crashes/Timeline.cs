using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A <see cref="History"/>, arranged for questions about any moment in it. Immutable.</summary>
/// <remarks>
/// The words of this folder:
/// <list type="bullet">
/// <item>An <b>event</b> is one change, and its index is its place in the history. A <b>step</b> is the events of one operation.</item>
/// <item>A <b>point</b> is how many events have happened when the crash strikes. A <b>moment</b> is a point between two steps.</item>
/// <item>
/// Names, lengths and metadata are <b>ordered</b>: each drive's reach the disk in order, so a crash loses all of them from a
/// <b>first lost</b> index on. Written bytes reach the disk a sector at a time, in any order.
/// </item>
/// <item>A change is <b>saved</b> once a flush has put it beyond a crash's reach.</item>
/// <item>A <b>set-up</b> is a change that the test makes through its scope. It is saved at once.</item>
/// </list>
/// </remarks>
internal sealed class Timeline
{
    private readonly Dictionary<Node, NodeHistory> nodes = [];

    /// <summary>Call with the volume's lock held.</summary>
    public Timeline(Volume volume, Event[] events, Dictionary<Node, Origin> origins, int sectorSize)
    {
        Volume = volume;
        Events = events;
        SectorSize = sectorSize;
        Roots = [.. volume.Roots];
        FindNodes(origins);
        foreach (var change in events.Where(change => change.Node is not null))
        {
            nodes[change.Node!].Add(change);
            if (change.Place is { } place)
            {
                nodes[place.Node].Add(change);
            }
        }

        HasHardLinks = nodes.Values.Any(node => node.HasHardLinks);
        HasDrives = nodes.Keys.Any(node => node.IsMountPoint);
        var drives = nodes.Keys.Max(node => node.Drive.Number) + 1;
        Moments = new MomentFinder(this, origins, drives).Find();
    }

    public Volume Volume { get; }

    public Event[] Events { get; }

    public int SectorSize { get; }

    public DirectoryNode[] Roots { get; }

    /// <summary>Each point at which a crash can strike, in order.</summary>
    public List<Moment> Moments { get; }

    public bool HasHardLinks { get; }

    public bool HasDrives { get; }

    /// <summary>Whether the test has set a capacity, so that each state must take exactly its space.</summary>
    public bool HasCapacity { get; init; }

    /// <summary>Whether the code under test has changed anything.</summary>
    public bool HasChanges =>
        Array.Exists(Events, change =>
            !change.IsSetUp && (change.IsOrdered || change.Kind == EventKind.Write)
        );

    public NodeHistory this[Node node] => nodes[node];

    public FileHistory FileOf(Node node) => (FileHistory)nodes[node];

    /// <summary>All the events of an event's step.</summary>
    public IEnumerable<Event> StepOf(Event change)
    {
        var start = change.Index;
        var end = change.Index + 1;
        while (start > 0 && Events[start - 1].Step == change.Step)
        {
            start--;
        }

        while (end < Events.Length && Events[end].Step == change.Step)
        {
            end++;
        }

        return new ArraySegment<Event>(Events, start, end - start);
    }

    /// <summary>The event just before a moment. Null at the start.</summary>
    public Event? LastBefore(Moment moment) => moment.Point == 0 ? null : Events[moment.Point - 1];

    /// <summary>The write just before a moment, if a crash could cut it short.</summary>
    public Event? LongWriteBefore(Moment moment)
    {
        if (
            LastBefore(moment)
            is not { Kind: EventKind.Write, IsThroughView: false, IsSetUp: false } write
        )
        {
            return null;
        }

        return FileOf(write.Node!).CountSectors(write) > 1 ? write : null;
    }

    /// <summary>Whether the step just before a moment is a flush by the code. A kill there leaves what one before the flush does.</summary>
    public bool FollowsFlush(Moment moment) =>
        LastBefore(moment) is { Kind: EventKind.Flush, IsSetUp: false };

    public Moment FirstMomentFrom(int point)
    {
        var byPoint = Comparer<Moment>.Create((one, other) => one.Point - other.Point);
        var found = Moments.BinarySearch(Moments[0] with { Point = point }, byPoint);
        return Moments[found < 0 ? ~found : found];
    }

    /// <summary>Gives a history to each node that an event touches, and to all the directories above those.</summary>
    private void FindNodes(Dictionary<Node, Origin> origins)
    {
        // A source cannot say that two of its entries are one file, and a drive must be known before it is entered.
        var always = origins.Keys.Where(node => origins[node].Names.Count > 1 || node.IsMountPoint);
        var touched = Events.SelectMany(change => new[] { change.Node, change.Place?.Node });
        var pending = new Stack<Node>([.. Roots, .. always, .. touched.OfType<Node>()]);
        while (pending.TryPop(out var node))
        {
            if (nodes.ContainsKey(node))
            {
                continue;
            }

            var origin = origins[node];
            nodes[node] = node switch
            {
                FileNode => new FileHistory(node, origin, SectorSize),
                DirectoryNode => new DirectoryHistory(node, origin, Volume.NameComparer),
                _ => new NodeHistory(node, origin),
            };
            foreach (var (parent, _) in origin.Names)
            {
                pending.Push(parent);
            }
        }

        foreach (var node in nodes.Keys)
        {
            foreach (var (parent, name) in origins[node].Names)
            {
                ((DirectoryHistory)nodes[parent]).StartWith(name, node);
            }
        }
    }
}
