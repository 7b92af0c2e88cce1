using System.Collections.Immutable;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A directory's part of a <see cref="Timeline"/>, which adds the entries that the history touches.</summary>
internal sealed class DirectoryHistory(Node node, Origin origin, NameComparer comparer)
    : NodeHistory(node, origin)
{
    private readonly HashSet<string> touchedNames = new(comparer);
    private readonly List<Event> changes = [];
    private readonly List<Event> setUpChanges = [];

    /// <summary>The entries at the start, and after each of <see cref="changes"/>.</summary>
    private readonly List<ImmutableSortedDictionary<string, Node>> versions =
    [
        ImmutableSortedDictionary.Create<string, Node>(StringComparer.Ordinal),
    ];

    public DriveSpec? Drive { get; } = node.IsMountPoint ? node.Drive.Spec : null;

    /// <summary>The entries that the history never touches.</summary>
    public DirectorySource? Untouched => field ??= Origin.Source?.Except(touchedNames);

    public void StartWith(string name, Node child)
    {
        touchedNames.Add(name);
        versions[0] = versions[0].Add(name, child);
    }

    public override void Add(Event change)
    {
        base.Add(change);
        if (change.Place is { } place && place.Node == Node)
        {
            touchedNames.Add(place.Name);
            changes.Add(change);
            versions.Add(Apply(versions[^1], change));
            if (change.IsSetUp)
            {
                setUpChanges.Add(change);
            }
        }
    }

    /// <summary>The entries that a crash leaves: those from before the first lost change, and what set-ups have done since.</summary>
    public ImmutableSortedDictionary<string, Node> EntriesAt(int firstLost, int point)
    {
        var entries = versions[changes.CountBefore(firstLost)];
        foreach (var setUp in setUpChanges.Between(firstLost, point))
        {
            entries = Apply(entries, setUp);
        }

        return entries;
    }

    private static ImmutableSortedDictionary<string, Node> Apply(
        ImmutableSortedDictionary<string, Node> entries,
        Event change
    )
    {
        var name = change.Place!.Value.Name;
        return change.Kind == EventKind.Name
            ? entries.SetItem(name, change.Node!)
            : entries.Remove(name);
    }
}
