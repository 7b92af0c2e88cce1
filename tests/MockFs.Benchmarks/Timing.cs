using System.Diagnostics;

namespace MockFs.Benchmarks;

internal static class Timing
{
    /// <summary>The best time of each, taken in turns.</summary>
    public static (double, double) Best(Func<double> one, Func<double> other, int rounds)
    {
        var times = Enumerable.Range(0, rounds).Select(_ => (One: one(), Other: other())).ToList();
        return (times.Min(pair => pair.One), times.Min(pair => pair.Other));
    }

    public static double Time(Action work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }
}
