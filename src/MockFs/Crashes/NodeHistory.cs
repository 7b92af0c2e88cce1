using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>
/// One node's part of a <see cref="Timeline"/>: its metadata and its names. Each question names a bound, and only the events
/// before that index count.
/// </summary>
internal class NodeHistory(Node node, Origin origin)
{
    private readonly List<Event> all = [];
    private readonly List<Event> labels = [];
    private readonly List<Event> setUps = [];
    private readonly List<Event> nameChanges = [];

    /// <summary>How many names it has at the start, and after each of <see cref="nameChanges"/>.</summary>
    private readonly List<int> links = [origin.Names.Count];

    /// <summary>Taken under the volume's lock, since the node goes on changing.</summary>
    private readonly Metadata last = node.Metadata;

    public Node Node { get; } = node;

    public Blueprint Origin { get; } = origin.Blueprint;

    /// <summary>The event that gave it its first name, or null if it was there from the start.</summary>
    public Event? Creation => links[0] == 0 ? nameChanges.FirstOrDefault() : null;

    /// <summary>The event that took its last name away for good, if any has.</summary>
    public Event? Deletion => links[^1] == 0 ? nameChanges.LastOrDefault() : null;

    public bool HasHardLinks => links.Exists(count => count > 1);

    /// <summary>Takes an event of this node's, or one of a name in it.</summary>
    public virtual void Add(Event change)
    {
        if (change.Kind != EventKind.Flush)
        {
            all.Add(change);
        }

        if (change.IsSetUp)
        {
            setUps.Add(change);
        }

        if (change.Kind == EventKind.Relabel)
        {
            labels.Add(change);
        }
        else if (change.Place is not null && change.Node == Node)
        {
            nameChanges.Add(change);
            links.Add(links[^1] + (change.Kind == EventKind.Name ? 1 : -1));
        }
    }

    public bool IsNamedAt(int bound) => links[nameChanges.CountBefore(bound)] > 0;

    public Event? LastNameChange(int bound) => nameChanges.LastBefore(bound);

    public Event? LastLabel(int bound) => labels.LastBefore(bound);

    public Event? LastSetUp(int bound) => setUps.LastBefore(bound);

    /// <summary>Null if it is still the origin's.</summary>
    public Metadata? MetadataAt(int bound) =>
        all.LastBefore(bound) switch
        {
            null => null,
            var change when change == all[^1] => last,
            var change when change.Node == Node => change.Metadata,
            var change => change.Place!.Value.Metadata,
        };
}
