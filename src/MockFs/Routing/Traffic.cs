using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Keeps every call out of a mount while its entries move between memory and the disk, for a loan or a hand-over. Each call holds a
/// <see cref="Pass"/>, and a move waits until there is none. A pass is taken before the volume's lock.
/// </summary>
internal sealed class Traffic(Volume volume)
{
    private static readonly TimeSpan LongestQueue = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LetThrough = TimeSpan.FromMilliseconds(5);

    /// <summary>The thread that is moving entries, or is waiting to.</summary>
    private volatile Lane? mover;

    /// <summary>How long a call or a move waits for the other.</summary>
    public TimeSpan Limit { get; set; } = Patience.Usual;

    /// <summary>Waits for any move to end, and gives a pass.</summary>
    /// <exception cref="RealDiskException">The move does not end.</exception>
    public Pass Enter()
    {
        var lane = Lane.Current;
        var pass = new Pass(lane, lane.Add(this));
        return mover is null ? pass : WaitForMove(lane, pass);
    }

    /// <summary>Does some work while no call is running, and returns null. Or does nothing, and returns a sentence on what was in the way.</summary>
    public string? RunAlone(Action work)
    {
        var lane = Lane.Current;
        if (mover == lane)
        {
            work();
            return null;
        }

        if (lane.Count(this) > 0 || volume.Gate.IsHeldByCurrentThread)
        {
            return "It was asked for in the middle of a file call, which it would have to wait for.";
        }

        var patience = new Patience(Limit);
        while (!TryStopCalls(lane, out var obstacle))
        {
            if (patience.IsOver)
            {
                return $"It has waited {patience} for {obstacle}.";
            }

            // A running call may be waiting for one that has queued up behind this move.
            Thread.Sleep(LetThrough);
        }

        try
        {
            work();
            return null;
        }
        finally
        {
            mover = null;
        }
    }

    private bool TryStopCalls(Lane lane, out string? obstacle)
    {
        if (Interlocked.CompareExchange(ref mover, lane, null) is { } other)
        {
            obstacle = $"{other}, which is moving files too";
            return false;
        }

        string? running = null;
        var isQuiet = SpinWait.SpinUntil(
            () => (running = Lane.DescribeCallIn(this)) is null,
            LongestQueue
        );
        obstacle = running;
        if (!isQuiet)
        {
            mover = null;
        }

        return isQuiet;
    }

    private Pass WaitForMove(Lane lane, Pass pass)
    {
        // The move is waiting for this thread, or will when it needs the volume's lock.
        if (mover == lane || lane.Count(this) > 1 || volume.Gate.IsHeldByCurrentThread)
        {
            return pass;
        }

        var error = Marshal.GetLastSystemError();
        var patience = new Patience(Limit);
        while (mover is { } other)
        {
            lane.Remove(pass.Slot);
            SpinWait.SpinUntil(() => mover is null, LongestQueue);
            if (mover is not null && patience.IsOver)
            {
                Refusals.ThrowIfReceived(
                    volume.StartPath,
                    $"MockFs refused a file call. It has waited {patience} for {other}, which is moving the mock's files to the disk or back. "
                        + "A computed file or a lazy directory must not wait for another thread's file call meanwhile."
                );
                return new(lane, lane.Add(this));
            }

            pass = new(lane, lane.Add(this));
        }

        Marshal.SetLastSystemError(error);
        return pass;
    }

    /// <summary>One call's right of way. Dispose it on the thread that got it.</summary>
    internal readonly record struct Pass(Lane? Lane, int Slot) : IDisposable
    {
        /// <summary>Says what the call is about, for a move that has to give up on it.</summary>
        public void Name(string path) => Lane?.Name(Slot, path);

        public void Dispose() => Lane?.Leave(Slot);
    }
}
