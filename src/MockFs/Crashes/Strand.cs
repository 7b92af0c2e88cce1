using System.Collections.Immutable;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>One node's part of a <see cref="Timeline"/>. Each question names a bound: only the events before it count.</summary>
internal sealed class Strand(Node node, Blueprint origin, NameComparer comparer)
{
    private readonly List<Event> labels = [];
    private readonly List<Event> flushes = [];
    private readonly List<Event> nameChanges = [];
    private readonly List<ImmutableSortedDictionary<string, Node>> entries =
    [
        ImmutableSortedDictionary.Create<string, Node>(StringComparer.Ordinal),
    ];
    private readonly HashSet<string> trackedNames = new(comparer);
    private readonly List<Event> all = [];

    /// <summary>Taken under the volume's lock, since the node goes on changing.</summary>
    private readonly Metadata last = node.Metadata;

    public Blueprint Origin { get; } = origin;

    public DriveSpec? Drive { get; } = node.IsMountPoint ? node.Drive.Spec : null;

    /// <summary>A file's writes and resizes.</summary>
    public List<Event> Data { get; } = [];

    /// <summary>A directory's entries that the history never touches.</summary>
    public DirectorySource? Untouched => field ??= Origin.Source?.Except(trackedNames);

    /// <summary>What a file holds when nothing has happened to its bytes since a flush, by that flush's index.</summary>
    public System.Collections.Concurrent.ConcurrentDictionary<int, ulong> Hashes { get; } = [];

    /// <summary>How many of the events come before an index.</summary>
    public static int CountBefore(List<Event> events, int bound)
    {
        var (low, high) = (0, events.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = events[middle].Index < bound ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public void Begin(string name, Node child)
    {
        trackedNames.Add(name);
        entries[0] = entries[0].Add(name, child);
    }

    public void Add(Event change)
    {
        all.Add(change);
        (
            change.Kind switch
            {
                EventKind.Relabel => labels,
                EventKind.Flush => flushes,
                EventKind.Write or EventKind.Resize => Data,
                _ => null,
            }
        )?.Add(change);
    }

    public void AddName(Event change)
    {
        var name = change.Place!.Value.Name;
        all.Add(change);
        trackedNames.Add(name);
        nameChanges.Add(change);
        entries.Add(
            change.Kind == EventKind.Name
                ? entries[^1].SetItem(name, change.Node!)
                : entries[^1].Remove(name)
        );
    }

    /// <summary>A directory's entries that the history touches.</summary>
    public ImmutableSortedDictionary<string, Node> EntriesAt(int bound) =>
        entries[CountBefore(nameChanges, bound)];

    public Event? LastFlush(int bound) => Last(flushes, bound);

    public Event? LastLabel(int bound) => Last(labels, bound);

    /// <summary>Null if it is still the origin's.</summary>
    public Metadata? MetadataAt(int bound) =>
        Last(all, bound) switch
        {
            null => null,
            var change when change == all[^1] => last,
            var change => change.Node == node ? change.Metadata : change.Place!.Value.Metadata,
        };

    private static Event? Last(List<Event> events, int bound) =>
        CountBefore(events, bound) is var count and > 0 ? events[count - 1] : null;
}
