using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>One way for a crash to go: when it strikes, and which of the changes that were not yet safe are on the disk. By default all are.</summary>
internal sealed record Crash(Timeline Timeline, CrashKind Kind, Moment Moment)
{
    /// <summary>For each drive, the index of its first ordered event that is lost. Null if none is.</summary>
    public int[]? FirstLost { get; init; }

    /// <summary>
    /// Given a write and a sector's number: whether that part of the write is on the disk. If so, so are the
    /// earlier writes to that sector.
    /// </summary>
    public Func<Event, long, bool> Keeps { get; init; } = static (_, _) => true;

    /// <summary>
    /// How far a file's unsaved appends have made it grow on the disk. <see cref="CrashedFile"/> clamps the
    /// answer to the lengths that are possible.
    /// </summary>
    public Func<FileHistory, long> LengthOf { get; init; } = static _ => long.MaxValue;

    /// <summary>The first event of each ordered step that is lost, in order.</summary>
    public IEnumerable<Event> LostSteps =>
        Moment
            .UnsavedSteps.SelectMany(
                (steps, drive) => steps.Between(FirstLostOf(drive), Moment.Point)
            )
            .OrderBy(step => step.Index);

    /// <summary>The index from which the ordered events of a node's drive are lost.</summary>
    public int FirstLostOnDriveOf(Node node) => FirstLostOf(node.Drive.Number);

    /// <summary>The index from which a node's own ordered events are lost. The test's set-up never is.</summary>
    public int FirstLostOf(NodeHistory node)
    {
        var afterSetUp = node.LastSetUp(Moment.Point) is { } setUp ? setUp.Index + 1 : 0;
        return Math.Max(FirstLostOnDriveOf(node.Node), afterSetUp);
    }

    public bool HasName(NodeHistory node) => node.IsNamedAt(FirstLostOf(node));

    /// <summary>The same crash, cutting the write just before it short at the start of a sector.</summary>
    public Crash CuttingShort(Event write, long firstLostSector) =>
        this with
        {
            Keeps = (other, sector) => other != write || sector < firstLostSector,
            LengthOf = file =>
                file.Node == write.Node
                    ? Math.Max(write.LengthBefore, firstLostSector * file.SectorSize)
                    : long.MaxValue,
        };

    /// <summary>What has become of each unsaved write, in order. A file that is deleted is left out, since nobody can tell.</summary>
    public List<(Event Write, Fate Fate)> Fates()
    {
        var fates = new List<(Event Write, Fate Fate)>();
        foreach (var history in Moment.UnsavedFiles)
        {
            if (HasName(history))
            {
                var file = new CrashedFile(this, history);
                fates.AddRange(WritesOf(history).Select(write => (write, file.FateOf(write))));
            }
            else if (history.Creation?.Index >= FirstLostOf(history))
            {
                // The file itself is lost, and all its writes with it.
                fates.AddRange(WritesOf(history).Select(write => (write, Fate.Lost)));
            }
        }

        fates.Sort((one, other) => one.Write.Index - other.Write.Index);
        return fates;

        IEnumerable<Event> WritesOf(FileHistory file) => file.RecentWrites(Moment.Point);
    }

    /// <summary>The same state, at the first moment that could leave it.</summary>
    public Crash Earliest()
    {
        var lastKeptSteps = Moment.UnsavedSteps.Select(
            (steps, drive) => steps.LastBefore(FirstLostOf(drive))
        );
        var lastKeptWrite = Fates().FindLast(fate => fate.Fate != Fate.Lost).Write;
        var needed = lastKeptSteps.Append(lastKeptWrite).Max(change => (change?.Index ?? -1) + 1);
        return this with { Moment = Timeline.FirstMomentFrom(Math.Max(needed, Moment.Settled)) };
    }

    private int FirstLostOf(int drive) => Math.Min(FirstLost?[drive] ?? int.MaxValue, Moment.Point);
}
