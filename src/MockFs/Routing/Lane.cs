using System.Runtime.InteropServices;

namespace MockFs.Routing;

/// <summary>One thread's passes through <see cref="Traffic"/>. Only that thread writes here, so calls share no lock. A move reads every thread's.</summary>
internal sealed class Lane
{
    private static readonly List<Lane> All = [];

    [ThreadStatic]
    private static Lane? current;

    private static int nextSweep = 64;

    private readonly Thread thread = Thread.CurrentThread;
    private volatile Slot[] slots = new Slot[4];
    private int count;
    private Action? afterCall;

    public static Lane Current => current ??= Register();

    /// <summary>A call that holds one of a traffic's passes, in words. Null if there is none.</summary>
    public static string? DescribeCallIn(Traffic traffic)
    {
        lock (All)
        {
            foreach (var lane in All)
            {
                foreach (var slot in lane.slots)
                {
                    if (slot.Traffic == traffic)
                    {
                        return slot.Path is null
                            ? $"a file call of {lane}"
                            : $"a call on '{slot.Path}' by {lane}";
                    }
                }
            }

            return null;
        }
    }

    /// <summary>Runs something, which must not throw, when the thread gives up its last pass.</summary>
    public void AfterThisCall(Action action) => afterCall = action;

    /// <summary>Returns the pass's slot.</summary>
    public int Add(Traffic traffic)
    {
        if (count == slots.Length)
        {
            slots = [.. slots, .. new Slot[count]];
        }

        // With this fence, either a move sees the pass, or the caller sees that move.
        Interlocked.Exchange(ref slots[count].Traffic, traffic);
        return count++;
    }

    public void Name(int slot, string path) => slots[slot].Path = path;

    public int Count(Traffic traffic) => slots.Count(slot => slot.Traffic == traffic);

    public void Remove(int slot)
    {
        var own = slots;
        own[slot].Path = null;
        Volatile.Write(ref own[slot].Traffic, null);
        while (count > 0 && own[count - 1].Traffic is null)
        {
            count--;
        }
    }

    public void Leave(int slot)
    {
        Remove(slot);
        if (count == 0 && afterCall is { } action)
        {
            // The call's own error code has been set by now.
            var error = Marshal.GetLastSystemError();
            afterCall = null;
            action();
            Marshal.SetLastSystemError(error);
        }
    }

    public override string ToString() =>
        thread.Name is { } name
            ? $"thread {thread.ManagedThreadId} ({name})"
            : $"thread {thread.ManagedThreadId}";

    private static Lane Register()
    {
        var lane = new Lane();
        lock (All)
        {
            if (All.Count >= nextSweep)
            {
                All.RemoveAll(other => !other.thread.IsAlive);
                nextSweep = 2 * (All.Count + 32);
            }

            All.Add(lane);
        }

        return lane;
    }

    private struct Slot
    {
        public Traffic? Traffic;
        public string? Path;
    }
}
