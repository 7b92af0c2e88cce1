namespace MockFs.Crashes;

/// <summary>Lists every way for a crash to go, the earliest and simplest first. Several may leave the same state.</summary>
internal sealed class EveryCrash(Timeline timeline, CrashKind kind)
{
    // A moment with more than this unsaved is taken to have too many states, without counting them.
    private const int MostFiles = 64;
    private const int MostSectors = 2000;

    private const int MostSortedAtOnce = 50_000;

    /// <summary>How many there are, or infinity if that is more than a limit.</summary>
    public double Count(double limit)
    {
        var total = 0.0;
        foreach (var count in kind == CrashKind.Kill ? CountKills() : CountPowerLosses())
        {
            total += count;
            if (total > limit)
            {
                return double.PositiveInfinity;
            }
        }

        return total;
    }

    public IEnumerable<Crash> List() =>
        kind == CrashKind.Kill
            ? timeline.Moments.SelectMany(KillsAt)
            : LastMoments().SelectMany(SortedPowerLossesUpTo);

    private static (int Point, int Losses, int Tears) RankOf(Crash crash)
    {
        var fates = crash.Fates();
        var losses =
            crash.LostSteps.Count()
            + fates.Count(write => (write.Fate == Fate.Kept) == write.Write.IsZeroing);
        return (crash.Moment.Point, losses, fates.Count(write => write.Fate == Fate.Torn));
    }

    /// <summary>Every way to choose one of each number of options, as a counter's digits go.</summary>
    private static IEnumerable<int[]> Combinations(int[] options)
    {
        var chosen = new int[options.Length];
        while (true)
        {
            yield return [.. chosen];
            var digit = 0;
            while (digit < chosen.Length && ++chosen[digit] == options[digit])
            {
                chosen[digit++] = 0;
            }

            if (digit == chosen.Length)
            {
                yield break;
            }
        }
    }

    private IEnumerable<double> CountKills() =>
        timeline.Moments.Select(moment =>
            timeline.LongWriteBefore(moment) is { } write
                ? timeline.FileOf(write.Node!).CountSectors(write)
                : 1.0
        );

    private IEnumerable<Crash> KillsAt(Moment moment)
    {
        var kill = new Crash(timeline, kind, moment);
        if (timeline.LongWriteBefore(moment) is { } write)
        {
            foreach (var sector in timeline.FileOf(write.Node!).SectorsOf(write).Skip(1))
            {
                yield return kill.CuttingShort(write, sector);
            }
        }

        if (timeline.LastBefore(moment) is not { Kind: EventKind.Flush, IsSetUp: false })
        {
            yield return kill;
        }
    }

    /// <summary>Between flushes and marks, a later moment can leave all that an earlier one can.</summary>
    private IEnumerable<Moment> LastMoments()
    {
        var moments = timeline.Moments;
        return moments.Where(
            (moment, index) =>
                index == moments.Count - 1 || moments[index + 1].Settled != moment.Settled
        );
    }

    private IEnumerable<double> CountPowerLosses()
    {
        foreach (var moment in LastMoments())
        {
            var isCountable =
                moment.UnsavedFiles.Count <= MostFiles
                && moment.UnsavedFiles.All(file =>
                    file.HasFewRecentSectors(moment.Point, MostSectors)
                );
            if (!isCountable)
            {
                yield return double.PositiveInfinity;
                yield break;
            }

            foreach (var crash in EachBound(moment))
            {
                yield return ChoicesIn(crash)
                    .Aggregate(1.0, (product, file) => product * file.Count);
            }
        }
    }

    private IEnumerable<Crash> SortedPowerLossesUpTo(Moment moment) =>
        EachBound(moment)
            .SelectMany(EachLossOfBytes)
            .Select(crash => crash.Earliest())
            .Chunk(MostSortedAtOnce)
            .SelectMany(crashes => crashes.OrderBy(RankOf));

    /// <summary>A crash for every number of kept steps on each drive.</summary>
    private IEnumerable<Crash> EachBound(Moment moment) =>
        Combinations([.. moment.UnsavedSteps.Select(steps => steps.Count + 1)])
            .Select(kept => new Crash(timeline, kind, moment)
            {
                Bounds = moment.BoundsKeeping(drive => kept[drive]),
            });

    private static List<FileChoices> ChoicesIn(Crash crash) =>
        [
            .. crash
                .Moment.UnsavedFiles.Where(crash.HasName)
                .Select(file => new FileChoices(crash, file)),
        ];

    private static IEnumerable<Crash> EachLossOfBytes(Crash crash)
    {
        var files = ChoicesIn(crash);
        foreach (var chosen in Combinations([.. files.Select(file => (int)file.Count)]))
        {
            var outcomes = files
                .Select((file, index) => (file.History.Node, Outcome: file.Choose(chosen[index])))
                .ToDictionary(pair => pair.Node, pair => pair.Outcome);
            yield return crash with
            {
                LengthOf = file => outcomes.GetValueOrDefault(file.Node)?.Length ?? 0,
                Keeps = (write, sector) =>
                    outcomes.GetValueOrDefault(write.Node!)?.Keeps(write, sector) ?? false,
            };
        }
    }

    /// <param name="Length">The file's length.</param>
    /// <param name="LastKept">For each sector that has an unsaved write on the disk, the last such.</param>
    private sealed record FileOutcome(long Length, Dictionary<long, Event> LastKept)
    {
        public bool Keeps(Event write, long sector) =>
            write.Index <= LastKept.GetValueOrDefault(sector)?.Index;
    }

    /// <summary>All that can become of one file: any of its lengths, and for each sector within that, any number of its unsaved writes.</summary>
    private sealed class FileChoices
    {
        private readonly List<IGrouping<long, Event>> sectors;
        private readonly List<(long Length, double Count)> lengths = [];

        public FileChoices(Crash crash, FileHistory file)
        {
            History = file;
            var point = crash.Moment.Point;
            sectors =
            [
                .. file.RecentWrites(point)
                    .SelectMany(file.SectorsOf, (write, sector) => (Write: write, Sector: sector))
                    .Where(part =>
                        part.Write.Index >= file.SavedUpTo(point, file.Sectors[part.Sector])
                    )
                    .GroupBy(part => part.Sector, part => part.Write)
                    .OrderBy(sector => sector.Key),
            ];

            var (within, count) = (0, 1.0);
            foreach (var length in PossibleLengths(point, crash.BoundOf(file)))
            {
                for (
                    ;
                    within < sectors.Count && sectors[within].Key * file.SectorSize < length;
                    within++
                )
                {
                    count *= sectors[within].Count() + 1;
                }

                lengths.Add((length, count));
                Count += count;
            }
        }

        public FileHistory History { get; }

        public double Count { get; }

        /// <summary>One outcome, by its number.</summary>
        public FileOutcome Choose(int number)
        {
            var length = 0;
            for (; number >= lengths[length].Count; length++)
            {
                number -= (int)lengths[length].Count;
            }

            var lastKept = new Dictionary<long, Event>();
            foreach (var sector in sectors.TakeWhile(_ => number > 0))
            {
                (number, var kept) = Math.DivRem(number, sector.Count() + 1);
                if (kept > 0)
                {
                    lastKept[sector.Key] = sector.ElementAt(kept - 1);
                }
            }

            return new(lengths[length].Length, lastKept);
        }

        /// <summary>A file grows on the disk to the end of an append, of a sector that has been written, or of the one that it ended in.</summary>
        private IEnumerable<long> PossibleLengths(int point, int bound)
        {
            var (least, most) = History.LengthsAt(point, bound);
            var appends = History.Appends.Between(History.LengthFixedAt(point, bound), bound);
            var written = History.RecentWrites(point).SelectMany(History.SectorsOf);
            return appends
                .SelectMany(append =>
                    new[] { Sector.RoundUp(append.LengthBefore, History.SectorSize), append.End }
                )
                .Concat(written.Select(sector => (sector + 1) * History.SectorSize))
                .Where(length => length > least && length <= most)
                .Append(least)
                .Distinct()
                .Order();
        }
    }
}
