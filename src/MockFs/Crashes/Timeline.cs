using System.Collections.Immutable;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A point between two steps, and all that is not yet safe there.</summary>
/// <param name="Point">How many events have happened.</param>
/// <param name="Settled">How many of them a flush or a mark has put in the past.</param>
/// <param name="Marks">The marks so far.</param>
/// <param name="Writes">The writes that no flush has saved.</param>
/// <param name="Steps">For each drive, the first event of each ordered step that no flush has saved.</param>
internal sealed record Moment(
    int Point,
    int Settled,
    ImmutableList<string> Marks,
    ImmutableList<Event> Writes,
    ImmutableArray<ImmutableList<Event>> Steps
);

/// <summary>A <see cref="History"/>, arranged for questions about any moment in it. Immutable.</summary>
internal sealed class Timeline
{
    private readonly Dictionary<Node, Strand> strands = [];

    /// <summary>Call with the volume's lock held.</summary>
    public Timeline(Volume volume, Event[] events, Dictionary<Node, Origin> origins)
    {
        Volume = volume;
        Events = events;
        Roots = [.. volume.Roots];

        // A source cannot say that two of its entries are one file, and a drive must be known before it is entered.
        var always = origins
            .Where(origin => origin.Value.Names.Count > 1 || origin.Key.IsMountPoint)
            .Select(origin => origin.Key);
        var pending = new Stack<Node>([
            .. Roots,
            .. always,
            .. events
                .SelectMany(change => new[] { change.Node, change.Place?.Node })
                .OfType<Node>(),
        ]);
        while (pending.TryPop(out var node))
        {
            if (!strands.ContainsKey(node))
            {
                strands[node] = new Strand(node, origins[node].Blueprint, volume.NameComparer);
                origins[node].Names.ForEach(name => pending.Push(name.Parent));
            }
        }

        foreach (var node in strands.Keys)
        {
            origins[node].Names.ForEach(name => strands[name.Parent].Begin(name.Name, node));
        }

        foreach (var change in events.Where(change => change.Node is not null))
        {
            strands[change.Node!].Add(change);
            if (change.Place is var (directory, _, _))
            {
                strands[directory].AddName(change);
            }
        }

        Moments = FindMoments(
            strands.Keys.ToDictionary(node => node, node => origins[node].Names.Count)
        );
    }

    public Volume Volume { get; }

    public Event[] Events { get; }

    public DirectoryNode[] Roots { get; }

    /// <summary>Each point at which a crash can strike, in order.</summary>
    public List<Moment> Moments { get; }

    public bool HasChanges =>
        Array.Exists(Events, change => !change.IsSetUp && change.Kind < EventKind.Flush);

    public Strand this[Node node] => strands[node];

    private List<Moment> FindMoments(Dictionary<Node, int> links)
    {
        var drives = strands.Keys.Max(node => node.Drive.Number) + 1;
        var now = new Moment(
            0,
            0,
            [],
            [],
            [.. Enumerable.Repeat(ImmutableList<Event>.Empty, drives)]
        );
        var moments = new List<Moment> { now };
        var hasBegun = false;
        foreach (var change in Events)
        {
            if (change.Kind is EventKind.Name or EventKind.Unname)
            {
                links[change.Node!] += change.Kind == EventKind.Name ? 1 : -1;
            }

            now = After(now, change, links) with { Point = change.Index + 1 };
            hasBegun |= !change.IsSetUp && change.Kind != EventKind.Mark;
            if (now.Point == Events.Length || Events[now.Point].Step != change.Step)
            {
                // No crash strikes while the test is still setting up.
                moments.RemoveRange(0, change.IsSetUp && !hasBegun ? moments.Count : 0);
                moments.Add(now);
            }
        }

        return moments;
    }

    private static Moment After(Moment now, Event change, Dictionary<Node, int> links)
    {
        var drive = change.Node?.Drive.Number ?? 0;
        switch (change.Kind)
        {
            case EventKind.Mark:
                return now with { Marks = now.Marks.Add(change.Text), Settled = change.Index + 1 };
            case EventKind.Write:
                return now with { Writes = now.Writes.Add(change) };
            case EventKind.Flush:
                // A file whose deletion is now safe cannot come back, so its bytes no longer matter.
                var writes = now.Writes.RemoveAll(write =>
                    write.Node == change.Node
                    || (write.Node!.Drive.Number == drive && links[write.Node] == 0)
                );
                return now with
                {
                    Writes = writes,
                    Steps = now.Steps.SetItem(drive, []),
                    Settled = change.Index + 1,
                };
            default:
                var steps = now.Steps[drive];
                return steps is [.., var last] && last.Step == change.Step
                    ? now
                    : now with
                    {
                        Steps = now.Steps.SetItem(drive, steps.Add(change)),
                    };
        }
    }
}
