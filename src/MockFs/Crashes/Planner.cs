namespace MockFs.Crashes;

/// <summary>Chooses the states to try, as they are asked for: all of them if there are few enough, and otherwise a sample.</summary>
internal sealed class Planner
{
    /// <summary>A sample is drawn and put in order so many crashes at a time.</summary>
    private const int MostInARound = 10_000;

    private readonly Timeline timeline;
    private readonly CrashOptions options;

    /// <summary>All the distinct states. Null if there are too many.</summary>
    private readonly IEnumerable<Crash>? everyState;

    public Planner(Timeline timeline, CrashOptions options)
    {
        this.timeline = timeline;
        this.options = options;
        var every = new EveryCrash(timeline, options.Kind);
        var mostWorthListing = Math.Clamp(4.0 * options.MaxStates, 50_000, int.MaxValue);
        var count = every.Count(mostWorthListing);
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

    /// <summary>An upper limit for the number of <see cref="States"/>.</summary>
    public int MostStates { get; }

    /// <summary>The distinct states, the earliest first.</summary>
    public IEnumerable<Crash> States() => everyState ?? Sample();

    /// <summary>Notes a crash's state, and says whether it is new. One that is too large to compare counts as new.</summary>
    private static bool TryAdd(HashSet<ulong> seen, Crash crash) =>
        Fingerprint.Of(crash) is not { } print || seen.Add(print);

    private static bool IsSameState(Crash crash, Crash? final) =>
        final is not null && crash.Moment.Point == final.Moment.Point && crash.Keeps == final.Keeps;

    /// <summary>
    /// For a kill, returns the state that must come last: the tree as it is now. It is noted as seen, so that
    /// an equal state earlier in the run does not take its place.
    /// </summary>
    private Crash? ReserveFinalState(HashSet<ulong> seen)
    {
        if (options.Kind != CrashKind.Kill)
        {
            return null;
        }

        var last = timeline.Moments.FindLast(moment => !timeline.FollowsFlush(moment));
        var final = new Crash(timeline, options.Kind, last!);
        TryAdd(seen, final);
        return final;
    }

    private IEnumerable<Crash> AllStates(EveryCrash every)
    {
        var seen = new HashSet<ulong>();
        var final = ReserveFinalState(seen);
        foreach (var crash in every.List())
        {
            if (!IsSameState(crash, final) && TryAdd(seen, crash))
            {
                yield return crash;
            }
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

            if (round.Count == 0)
            {
                break;
            }

            drawsLeft -= round.Count;
            foreach (var crash in round.OrderBy(crash => crash.Moment.Point))
            {
                if (!IsSameState(crash, final) && TryAdd(seen, crash))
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
