using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>One way for a crash to go: when it strikes, and which of the changes that were not yet safe are on the disk.</summary>
/// <param name="Timeline">The history.</param>
/// <param name="Options">The kind of crash and the size of a sector.</param>
/// <param name="Moment">When.</param>
/// <param name="Bounds">For each drive, the first of its ordered events that is lost.</param>
/// <param name="Keeps">Whether a write's part in a sector is on the disk. If so, so are the earlier writes to that sector.</param>
internal sealed record Cut(
    Timeline Timeline,
    CrashOptions Options,
    Moment Moment,
    int[] Bounds,
    Func<Event, long, bool> Keeps
)
{
    public IEnumerable<Event> LostSteps =>
        Moment
            .Steps.SelectMany((steps, drive) => steps.Where(step => step.Index >= Bounds[drive]))
            .OrderBy(step => step.Index);

    public int BoundOf(Node node) => Math.Min(Bounds[node.Drive.Number], Moment.Point);

    public IEnumerable<long> SectorsOf(Event write)
    {
        for (
            var sector = write.Start / Options.SectorSize;
            sector * Options.SectorSize < write.End;
            sector++
        )
        {
            yield return sector;
        }
    }

    /// <summary>For each sector of one file, the index of the last of these writes that is on the disk.</summary>
    public Dictionary<long, int> LastKept(IEnumerable<Event> writes)
    {
        var last = new Dictionary<long, int>();
        foreach (var write in writes)
        {
            foreach (var sector in SectorsOf(write).Where(sector => Keeps(write, sector)))
            {
                last[sector] = write.Index;
            }
        }

        return last;
    }

    /// <summary>The writes that are not whole on the disk, and whether each is there in part.</summary>
    public List<(Event Write, bool IsTorn)> LostWrites()
    {
        var lost = new List<(Event Write, bool IsTorn)>();
        foreach (var writes in Moment.Writes.GroupBy(write => write.Node))
        {
            var last = LastKept(writes);
            foreach (var write in writes)
            {
                var kept = SectorsOf(write)
                    .Select(sector => last.GetValueOrDefault(sector, -1) >= write.Index)
                    .ToList();
                if (kept.Contains(false))
                {
                    lost.Add((write, kept.Contains(true)));
                }
            }
        }

        return [.. lost.OrderBy(loss => loss.Write.Index)];
    }

    /// <summary>The same state, at the first moment that could leave it.</summary>
    public Cut Earliest()
    {
        var steps = Moment.Steps.Select(
            (steps, drive) => steps.FindLast(step => step.Index < Bounds[drive])
        );
        var write = Moment.Writes.FindLast(write =>
            SectorsOf(write).Any(sector => Keeps(write, sector))
        );
        var needed = steps
            .Append(write)
            .Max(change => Math.Max(Moment.Settled, change?.Index + 1 ?? 0));
        var found = Timeline.Moments.BinarySearch(
            Moment with
            {
                Point = needed,
            },
            Comparer<Moment>.Create((one, other) => one.Point - other.Point)
        );
        return this with { Moment = Timeline.Moments[found < 0 ? ~found : found] };
    }
}
