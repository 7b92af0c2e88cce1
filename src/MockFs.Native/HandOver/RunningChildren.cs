using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Knows whether a child of the tests is running, and when one was. <see cref="Newcomers"/> tells a
/// child's files by those times. Thread-safe.
/// </summary>
internal sealed class RunningChildren
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(5);

    private readonly List<RunningChild> running = [];
    private readonly List<(long From, long To)> spans = [];
    private volatile bool mayHaveAny;
    private bool hasUnknown;
    private bool isWatching;

    public bool Any => mayHaveAny && Sweep();

    public bool LivedAt(long time)
    {
        Sweep();
        lock (running)
        {
            return spans.Exists(span => time >= span.From - Identity.Tick && time <= span.To);
        }
    }

    public IStartingChild Add()
    {
        lock (running)
        {
            BeginSpan();
            var child = new RunningChild();
            running.Add(child);
            if (!isWatching)
            {
                isWatching = true;
                new Thread(Watch) { IsBackground = true, Name = "MockFs children" }.UnsafeStart();
            }

            return child;
        }
    }

    /// <summary>A native library is starting one. Nothing tells when that ends.</summary>
    public void AddUnknown()
    {
        lock (running)
        {
            BeginSpan();
            hasUnknown = true;
        }
    }

    private void BeginSpan()
    {
        if (!mayHaveAny)
        {
            spans.Add((DateTime.UtcNow.Ticks, long.MaxValue));
            mayHaveAny = true;
        }
    }

    /// <summary>Ends the span on time, so that what another process makes afterwards is not taken for a child's work.</summary>
    private void Watch()
    {
        while (true)
        {
            Thread.Sleep(BetweenLooks);
            Sweep();
            lock (running)
            {
                if (running.Count == 0)
                {
                    isWatching = false;
                    return;
                }
            }
        }
    }

    /// <summary>Drops the children that have ended. Returns whether any may still be running.</summary>
    private bool Sweep()
    {
        lock (running)
        {
            running.RemoveAll(child => child.TryEnd());
            if (mayHaveAny && running.Count == 0 && !hasUnknown)
            {
                spans[^1] = (spans[^1].From, DateTime.UtcNow.Ticks);
                mayHaveAny = false;
            }

            return mayHaveAny;
        }
    }
}
