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

    /// <summary>Puts the earliest crashes first, and among those the ones that are simplest to explain.</summary>
    private static (int Point, int Losses, int Tears) RankOf(Crash crash)
    {
        var fates = crash.Fates();

        // The code never asked for a truncation's zeros, so there it is the kept write that needs explaining.
        var harmedWrites = fates.Count(write =>
            write.Write.IsZeroing ? write.Fate == Fate.Kept : write.Fate != Fate.Kept
        );
        var tears = fates.Count(write => write.Fate == Fate.Torn);
        return (crash.Moment.Point, crash.LostSteps.Count() + harmedWrites, tears);
    }

    /// <summary>Every way to choose one of each number of options, as a counter's digits go.</summary>
    private static IEnumerable<int[]> Combinations(int[] options)
    {
        var chosen = new int[options.Length];
        do
        {
            yield return [.. chosen];
        } while (TryCountUp(chosen, options));
    }

    /// <summary>Adds one to a counter whose digits each have a limit of their own. False when it has gone round.</summary>
    private static bool TryCountUp(int[] digits, int[] limits)
    {
        for (var place = 0; place < digits.Length; place++)
        {
            digits[place]++;
            if (digits[place] < limits[place])
            {
                return true;
            }

            digits[place] = 0;
        }

        return false;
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

        if (!timeline.FollowsFlush(moment))
        {
            yield return kill;
        }
    }

    /// <summary>
    /// The last moment before each flush, mark or set-up, and the very last. Between those, a later moment
    /// can leave all that an earlier one can.
    /// </summary>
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

            foreach (var crash in EachLossOfSteps(moment))
            {
                yield return OutcomesIn(crash)
                    .Aggregate(1.0, (product, file) => product * file.Count);
            }
        }
    }

    private IEnumerable<Crash> SortedPowerLossesUpTo(Moment moment) =>
        EachLossOfSteps(moment)
            .SelectMany(EachLossOfBytes)
            .Select(crash => crash.Earliest())
            .Chunk(MostSortedAtOnce)
            .SelectMany(crashes => crashes.OrderBy(RankOf));

    /// <summary>A crash for every number of kept steps on each drive.</summary>
    private IEnumerable<Crash> EachLossOfSteps(Moment moment) =>
        Combinations([.. moment.UnsavedSteps.Select(steps => steps.Count + 1)])
            .Select(kept => new Crash(timeline, kind, moment)
            {
                FirstLost = moment.FirstLostKeeping(drive => kept[drive]),
            });

    private static List<FileOutcomes> OutcomesIn(Crash crash) =>
        [
            .. crash
                .Moment.UnsavedFiles.Where(crash.HasName)
                .Select(file => new FileOutcomes(crash, file)),
        ];

    /// <summary>A crash for every combination of its files' outcomes.</summary>
    private static IEnumerable<Crash> EachLossOfBytes(Crash crash)
    {
        var files = OutcomesIn(crash);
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
}
