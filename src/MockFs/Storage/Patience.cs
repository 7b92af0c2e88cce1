using System.Diagnostics;

namespace MockFs.Storage;

/// <summary>The limit on one wait for another thread or process. Ask <see cref="IsOver"/> at least once a second.</summary>
internal sealed class Patience(TimeSpan limit)
{
    public static readonly TimeSpan Usual = TimeSpan.FromSeconds(30);

    /// <summary>A longer gap means that the whole process stood still, as at a breakpoint.</summary>
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);

    private long lastAsked = Stopwatch.GetTimestamp();
    private TimeSpan waited;

    public Patience()
        : this(Usual) { }

    public bool IsOver
    {
        get
        {
            var now = Stopwatch.GetTimestamp();
            var gap = Stopwatch.GetElapsedTime(lastAsked, now);
            lastAsked = now;
            waited += gap < LongestGap ? gap : LongestGap;
            return waited >= limit;
        }
    }

    /// <summary>The limit, in words for an error.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{limit.TotalSeconds} seconds");
}
