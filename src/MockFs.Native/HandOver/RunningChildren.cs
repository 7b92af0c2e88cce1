namespace MockFs.Native;

/// <summary>
/// Knows whether a child of the tests is running, and when one was. <see cref="Claims"/> tells a
/// child's files in the output directory by those times. Thread-safe.
/// </summary>
internal sealed class RunningChildren
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(5);

    private readonly List<RunningChild> running = [];
    private readonly List<(long From, long To)> spans = [];
    private volatile bool mayHaveAny;
    private volatile bool hasUnknown;
    private bool isWatching;

    /// <summary>That includes one that a native library has ever started, since nothing tells when that ends.</summary>
    public bool Any => (mayHaveAny && Sweep()) || hasUnknown;

    public bool LivedAt(long time, long lag)
    {
        Sweep();
        lock (running)
        {
            return spans.Exists(span => time >= span.From - lag && time <= span.To);
        }
    }

    public RunningChild Add()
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

    /// <summary>A native library is starting one. It proves nothing about any file.</summary>
    public void AddUnknown() => hasUnknown = true;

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
            if (mayHaveAny && running.Count == 0)
            {
                spans[^1] = (spans[^1].From, DateTime.UtcNow.Ticks);
                mayHaveAny = false;
            }

            return mayHaveAny;
        }
    }
}
