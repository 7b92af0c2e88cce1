namespace MockFs.Crashes;

/// <summary>Chooses the states to try, as they are asked for: all of them if there are few enough, and otherwise a sample.</summary>
internal sealed class Planner
{
    /// <summary>A sample is drawn and put in order so many crashes at a time.</summary>
    private const int MostInARound = 10_000;

    private readonly Timeline timeline;
    private readonly CrashOptions options;

    /// <summary>Null if there are too many.</summary>
    private readonly IEnumerable<Crash>? everyState;

    public Planner(Timeline timeline, CrashOptions options)
    {
        this.timeline = timeline;
        this.options = options;
        var every = new EveryCrash(timeline, options.Kind);
        var count = every.Count(
            limit: Math.Min(int.MaxValue, Math.Max(50_000, 4.0 * options.MaxStates))
        );
        MostStates = (int)Math.Min(count, options.MaxStates);
        if (count <= options.MaxStates)
        {
            everyState = AllStates(every);
        }
        else if (double.IsFinite(count))
        {
            // Many crashes leave equal states, so those may be few enough.
            var states = AllStates(every).Take(options.MaxStates + 1).ToList();
            everyState = states.Count <= options.MaxStates ? states : null;
            MostStates = Math.Min(states.Count, options.MaxStates);
        }
    }

    public bool IsComplete => everyState is not null;

    /// <summary>No fewer than <see cref="States"/> will give.</summary>
    public int MostStates { get; }

    /// <summary>The distinct states, the earliest first.</summary>
    public IEnumerable<Crash> States() => everyState ?? Sample();

    private static bool IsNew(Crash crash, HashSet<ulong> seen) =>
        Fingerprint.Of(crash) is not { } print || seen.Add(print);

    private static bool IsSameState(Crash crash, Crash? final) =>
        final is not null && crash.Moment.Point == final.Moment.Point && crash.Keeps == final.Keeps;

    /// <summary>A kill's last state is the tree as it is now, even if the run has been through that before.</summary>
    private Crash? ReserveFinalState(HashSet<ulong> seen)
    {
        if (options.Kind != CrashKind.Kill)
        {
            return null;
        }

        var last = timeline.Moments.FindLast(moment =>
            timeline.LastBefore(moment) is not { Kind: EventKind.Flush, IsSetUp: false }
        );
        var final = new Crash(timeline, options.Kind, last!);
        IsNew(final, seen);
        return final;
    }

    private IEnumerable<Crash> AllStates(EveryCrash every)
    {
        var seen = new HashSet<ulong>();
        var final = ReserveFinalState(seen);
        foreach (
            var crash in every
                .List()
                .Where(crash => !IsSameState(crash, final) && IsNew(crash, seen))
        )
        {
            yield return crash;
        }

        if (final is not null)
        {
            yield return final;
        }
    }

    private IEnumerable<Crash> Sample()
    {
        var seen = new HashSet<ulong>();
        var final = options.MaxStates > 1 ? ReserveFinalState(seen) : null;
        var wanted = options.MaxStates - (final is null ? 0 : 1);

        // A long history may have only a few distinct states, so the search for more must end.
        var drawsLeft = 1000 + (4L * options.MaxStates);
        using var draws = new Sampler(timeline, options.Kind, options.Seed).Draw().GetEnumerator();
        while (wanted > 0 && drawsLeft > 0)
        {
            var round = new List<Crash>();
            while (round.Count < Math.Min(wanted, MostInARound) && draws.MoveNext())
            {
                round.Add(draws.Current);
            }

            drawsLeft = round.Count == 0 ? 0 : drawsLeft - round.Count;
            foreach (var crash in round.OrderBy(crash => crash.Moment.Point))
            {
                if (!IsSameState(crash, final) && IsNew(crash, seen))
                {
                    wanted--;
                    yield return crash;
                }
            }
        }

        if (final is not null)
        {
            yield return final;
        }
    }
}
