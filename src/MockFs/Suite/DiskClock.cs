namespace MockFs.Suite;

/// <summary>
/// Waits for the disk's clock, before <see cref="CopyUp"/> takes a file over. That clock moves only
/// every few milliseconds. Two changes within one tick can leave the same stamp, so a stamp says
/// "unchanged" only once its tick is over.
/// </summary>
internal static class DiskClock
{
    private static readonly long LongestTick = TimeSpan.FromMilliseconds(20).Ticks;

    /// <summary>Every tick up to this time is known to be over.</summary>
    private static long over;

    /// <summary>Returns when no later change can get this stamp. That is at once, unless it is a few milliseconds old.</summary>
    public static void WaitPast(long stamp)
    {
        var now = DateTime.UtcNow.Ticks;
        if (Math.Abs(now - stamp) > LongestTick || stamp <= Volatile.Read(ref over))
        {
            return;
        }

        WaitForTick();

        Volatile.Write(ref over, Math.Max(stamp, over));
    }

    private static void WaitForTick()
    {
        // This counter is moved by the same interrupt as the disk's clock.
        var tick = Environment.TickCount64;
        while (Environment.TickCount64 == tick)
        {
            Thread.Sleep(1);
        }
    }
}
