using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>
/// One node's part of a <see cref="Timeline"/>: its metadata and its names. Each question names the first
/// lost index, and only the events before that count.
/// </summary>
internal class NodeHistory(Node node, Origin origin)
{
    private readonly List<Event> all = [];
    private readonly List<Event> metadataChanges = [];
    private readonly List<Event> setUps = [];
    private readonly List<Event> nameChanges = [];

    /// <summary>How many names it has at the start, and after each of <see cref="nameChanges"/>.</summary>
    private readonly List<int> links = [origin.Names.Count];

    /// <summary>The metadata at the end of the history. It is a copy, since the node goes on changing.</summary>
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

        if (change.Kind == EventKind.SetMetadata)
        {
            metadataChanges.Add(change);
        }
        else if (change.Place is not null && change.Node == Node)
        {
            nameChanges.Add(change);
            links.Add(links[^1] + (change.Kind == EventKind.Name ? 1 : -1));
        }
    }

    public bool IsNamedAt(int firstLost) => links[nameChanges.CountBefore(firstLost)] > 0;

    public Event? LastNameChange(int firstLost) => nameChanges.LastBefore(firstLost);

    public Event? LastMetadataChange(int firstLost) => metadataChanges.LastBefore(firstLost);

    public Event? LastSetUp(int firstLost) => setUps.LastBefore(firstLost);

    /// <summary>The metadata that a crash leaves. Null if it is still the origin's.</summary>
    public Metadata? MetadataAt(int firstLost)
    {
        if (all.LastBefore(firstLost) is not { } change)
        {
            return null;
        }

        if (change == all[^1])
        {
            return last;
        }

        // An event that is not the node's own is that of a name in this directory.
        return change.Node == Node ? change.Metadata : change.Place!.Value.Metadata;
    }
}
