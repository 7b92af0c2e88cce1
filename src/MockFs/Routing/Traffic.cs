using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Keeps every call out of the suite's overlay while entries go from memory to the disk. Each call
/// holds a <see cref="Pass"/>, and a hand-over waits until there is none.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "It lasts as long as the process.")]
internal sealed class Traffic(Volume volume)
{
    private static readonly TimeSpan LongestQueue = TimeSpan.FromMilliseconds(200);

    [ThreadStatic]
    private static Action? afterCall;

    private readonly ReaderWriterLockSlim gate = new(LockRecursionPolicy.SupportsRecursion);

    /// <summary>
    /// Waits for any hand-over to end, and gives a pass. A thread that has the volume's lock needs none,
    /// since a hand-over takes that lock too.
    /// </summary>
    public Pass Enter()
    {
        if (volume.Gate.IsHeldByCurrentThread)
        {
            return default;
        }

        gate.EnterReadLock();
        return new(this);
    }

    /// <summary>Runs something, which must not throw, when this thread gives up its last pass.</summary>
    public static void AfterThisCall(Action action) => afterCall = action;

    /// <summary>
    /// Does some work while no call is running. False if this thread is in the middle of a call, and so would
    /// wait for itself.
    /// </summary>
    public bool TryRunAlone(Action work)
    {
        if (!gate.IsWriteLockHeld && (gate.IsReadLockHeld || volume.Gate.IsHeldByCurrentThread))
        {
            return false;
        }

        // New calls queue behind this one. A running call may wait for one of those, so they are let through now and then.
        while (!gate.TryEnterWriteLock(LongestQueue))
        {
            Thread.Yield();
        }

        try
        {
            work();
            return true;
        }
        finally
        {
            gate.ExitWriteLock();
        }
    }

    private void Exit()
    {
        // The call's own error code has been set by now.
        var error = Marshal.GetLastSystemError();
        gate.ExitReadLock();
        if (afterCall is { } action && !gate.IsReadLockHeld)
        {
            afterCall = null;
            action();
        }

        Marshal.SetLastSystemError(error);
    }

    /// <summary>One call's right of way. Dispose it on the thread that got it.</summary>
    internal readonly record struct Pass(Traffic? Owner) : IDisposable
    {
        public void Dispose() => Owner?.Exit();
    }
}
