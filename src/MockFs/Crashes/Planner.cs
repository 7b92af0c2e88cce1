namespace MockFs.Crashes;

/// <summary>Chooses the states to try: all of them if there are few enough, and otherwise the likeliest to show a bug, from the whole run.</summary>
internal sealed class Planner(Timeline timeline, CrashOptions options)
{
    private static readonly Func<Event, long, bool> Everything = (_, _) => true;
    private static readonly Func<Event, long, bool> Nothing = (_, _) => false;

    private readonly Random random = new(options.Seed);

    /// <summary>Many cuts leave equal states, so more of them are looked at than states are kept.</summary>
    private readonly long mostCuts = Math.Max(50_000, 4L * options.MaxStates);

    /// <summary>The distinct states, earliest and simplest first, and whether those are all that there are.</summary>
    public (List<Cut> Cuts, bool IsComplete) Plan()
    {
        var chosen = new Dictionary<ulong, (Cut Cut, (int, int, int) Rank)>();
        var count = options.Kind == CrashKind.Kill ? 0 : LastMoments().Sum(CountCuts);
        var isComplete = count <= mostCuts;
        foreach (var cut in Candidates(count).Select(cut => cut.Earliest()))
        {
            var key = new State(cut).GetKey();
            var isKnown = chosen.TryGetValue(key, out var known);
            if (!isKnown && chosen.Count == options.MaxStates)
            {
                isComplete = false;
                break;
            }

            if (
                (!isKnown || cut.Moment.Point <= known.Cut.Moment.Point)
                && RankOf(cut) is var rank
                && (!isKnown || rank.CompareTo(known.Rank) < 0)
            )
            {
                chosen[key] = (cut, rank);
            }
        }

        // A kill's last state is the tree as it is now, even if the run has been through that before.
        var final = options.Kind == CrashKind.Kill ? Whole(timeline.Moments[^1], Everything) : null;
        if (final is not null)
        {
            chosen[new State(final).GetKey()] = (final, RankOf(final));
        }

        return (
            [.. chosen.Values.OrderBy(state => state.Rank).Select(state => state.Cut)],
            isComplete
        );
    }

    private static (int Point, int Losses, int Tears) RankOf(Cut cut)
    {
        var writes = cut.LostWrites();
        return (
            cut.Moment.Point,
            cut.LostSteps.Count() + writes.Count,
            writes.Count(write => write.IsTorn)
        );
    }

    private IEnumerable<Cut> Candidates(double count)
    {
        // In no order, so that a limit thins out the whole run.
        Moment[] moments = [.. timeline.Moments];
        random.Shuffle(moments.AsSpan(..^1));
        Array.Reverse(moments);

        var cuts = moments.Select(moment => Whole(moment, Everything));
        if (options.Kind == CrashKind.Kill)
        {
            return cuts;
        }

        var allLost = moments
            .Where(moment => moment.Point == moment.Settled)
            .Select(moment => With(moment, _ => 0, Nothing));
        var withoutBytes = moments
            .Where(moment => !moment.Writes.IsEmpty)
            .Select(moment => Whole(moment, Nothing));
        var sampled =
            count <= options.MaxStates
                ? []
                : EachWriteAlone(moments)
                    .Take(Math.Min(options.MaxStates, int.MaxValue / 2) * 2)
                    .Concat(Sample().Take(Math.Min(options.MaxStates, int.MaxValue / 2) * 2));
        return cuts.Concat(allLost)
            .Concat(withoutBytes)
            .Concat(sampled)
            .Concat(count <= mostCuts ? LastMoments().SelectMany(EveryCut) : []);
    }

    /// <summary>Each write lost, or torn either way, with all else kept. The latest writes of every moment come first.</summary>
    private IEnumerable<Cut> EachWriteAlone(Moment[] moments)
    {
        for (
            var age = 1;
            (moments = Array.FindAll(moments, moment => moment.Writes.Count >= age)).Length > 0;
            age++
        )
        {
            foreach (var moment in moments)
            {
                var victim = moment.Writes[^age];
                var (first, last) = (
                    victim.Start / options.SectorSize,
                    (victim.End - 1) / options.SectorSize
                );
                yield return Whole(moment, (write, _) => write != victim);
                if (first < last)
                {
                    yield return Whole(moment, (write, sector) =>
                        write != victim || sector <= (first + last) / 2
                    );
                    yield return Whole(moment, (write, sector) =>
                        write != victim || sector > (first + last) / 2
                    );
                }
            }
        }
    }

    private IEnumerable<Cut> Sample()
    {
        var moments = timeline.Moments.FindAll(moment =>
            !moment.Writes.IsEmpty || moment.Steps.Any(steps => !steps.IsEmpty)
        );
        while (moments.Count > 0)
        {
            var moment = moments[random.Next(moments.Count)];
            var (salt, odds) = (random.NextInt64(), (ulong)random.Next(1, 16));
            yield return With(
                moment,
                drive =>
                    random.Next(2) == 0 ? int.MaxValue : random.Next(moment.Steps[drive].Count + 1),
                (write, sector) =>
                {
                    var hash = new Hash();
                    hash.Add(salt + write.Index);
                    hash.Add(sector);
                    return hash.Value % 16 < odds;
                }
            );
        }
    }

    /// <summary>Between flushes and marks, a later moment can leave all that an earlier one can.</summary>
    private IEnumerable<Moment> LastMoments() =>
        timeline.Moments.Where(
            (moment, index) =>
                index == timeline.Moments.Count - 1
                || timeline.Moments[index + 1].Settled != moment.Settled
        );

    /// <summary>For each sector with unsaved writes, those writes.</summary>
    private List<IGrouping<(Storage.Node?, long), Event>> SlotsOf(Moment moment)
    {
        var sectors = Whole(moment, Everything).SectorsOf;
        return
        [
            .. moment
                .Writes.SelectMany(write => sectors(write), (write, sector) => (write, sector))
                .GroupBy(pair => (pair.write.Node, pair.sector), pair => pair.write),
        ];
    }

    private double CountCuts(Moment moment) =>
        moment.Writes.Count > mostCuts
        || moment.Writes.Any(write => write.End - write.Start > 64L * options.SectorSize)
            ? double.PositiveInfinity
            : SlotsOf(moment)
                .Select(slot => slot.Count())
                .Concat(moment.Steps.Select(steps => steps.Count))
                .Aggregate(1.0, (product, count) => product * (count + 1));

    /// <summary>Counts through every number of kept steps on each drive, and of kept writes in each sector.</summary>
    private IEnumerable<Cut> EveryCut(Moment moment)
    {
        var slots = SlotsOf(moment);
        for (long number = 0, count = (long)CountCuts(moment); number < count; number++)
        {
            var rest = number;
            var last = slots.ToDictionary(
                slot => slot.Key,
                slot => slot.ElementAtOrDefault(NextDigit(slot.Count() + 1))
            );
            yield return With(
                moment,
                drive => NextDigit(moment.Steps[drive].Count + 1),
                (write, sector) => last.GetValueOrDefault((write.Node, sector)) == write
            );

            int NextDigit(int radix)
            {
                (rest, var digit) = Math.DivRem(rest, radix);
                return (int)digit;
            }
        }
    }

    private Cut Whole(Moment moment, Func<Event, long, bool> keeps) =>
        With(moment, _ => int.MaxValue, keeps);

    /// <param name="moment">When the crash strikes.</param>
    /// <param name="keptSteps">How many of a drive's unsaved steps are on the disk.</param>
    /// <param name="keeps">Which writes are.</param>
    private Cut With(Moment moment, Func<int, int> keptSteps, Func<Event, long, bool> keeps) =>
        new(
            timeline,
            options,
            moment,
            [
                .. moment.Steps.Select(
                    (steps, drive) =>
                        steps.ElementAtOrDefault(keptSteps(drive))?.Index ?? moment.Point
                ),
            ],
            keeps
        );
}
