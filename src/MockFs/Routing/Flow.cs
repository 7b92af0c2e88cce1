namespace MockFs.Routing;

/// <summary>
/// Knows which <see cref="Mount"/> the calling code is in. Each flow has an immutable stack of mounts, in an
/// <see cref="AsyncLocal{T}"/>. A flow with an empty stack gets the process-wide mock, or else the suite's
/// overlay. Leaving a mock changes only the caller's stack, so work that was started earlier keeps its mock.
/// </summary>
internal static class Flow
{
    private static readonly AsyncLocal<Frame?> Top = new();
    private static Mount? processWide;

    /// <summary>Null for the real disk. A thread that began under one process-wide mock works for the next.</summary>
    public static Mount? Current =>
        Top.Value switch
        {
            null => Volatile.Read(ref processWide) ?? SuiteDisk.Mount,
            { IsProcessWide: true } frame => Volatile.Read(ref processWide) ?? frame.Mount,
            var frame => frame.Mount,
        };

    /// <summary>Whether the flow has no mock or bypass that is its own alone, and so may be a test runner's.</summary>
    public static bool MayBelongToRunner => Top.Value is null or { IsProcessWide: true };

    /// <summary>Whether the flow has left a mock with Windows' paths for the disk, and so may hold paths that the disk cannot read.</summary>
    public static bool BypassesWindowsPaths
    {
        get
        {
            if (Top.Value is not { Mount: null } frame)
            {
                return false;
            }

            while (frame is { Mount: null, Outer: { } outer })
            {
                frame = outer;
            }

            return (frame.Mount ?? processWide)?.Volume.Syntax is Storage.WindowsSyntax;
        }
    }

    /// <summary>Enters a mount, or the real disk for null, until the result is disposed.</summary>
    public static IDisposable Enter(Mount? mount)
    {
        var visit = new Visit();
        Push(mount, visit);
        return visit;
    }

    /// <summary>Enters a mount until <see cref="Remove"/> is called with the same key.</summary>
    public static void Push(Mount? mount, object key, bool isProcessWide = false) =>
        Top.Value = new Frame(mount, key, isProcessWide, Top.Value);

    /// <summary>Takes a frame out of the caller's stack, wherever in it that is.</summary>
    public static void Remove(object key)
    {
        Stack<Frame>? above = null;
        var frame = Top.Value;
        while (frame is not null && frame.Key != key)
        {
            above ??= new();
            above.Push(frame);
            frame = frame.Outer;
        }

        if (frame is null)
        {
            return;
        }

        // Other flows share the frames, so those above it are made anew.
        var top = frame.Outer;
        while (above is not null && above.TryPop(out var kept))
        {
            top = new Frame(kept.Mount, kept.Key, kept.IsProcessWide, top);
        }

        Top.Value = top;
    }

    /// <summary>Makes a mount the process-wide one, unless there is one.</summary>
    public static bool TryCoverProcess(Mount mount) =>
        Interlocked.CompareExchange(ref processWide, mount, null) is null;

    public static Mount? ExchangeProcessCover(Mount? mount) =>
        Interlocked.Exchange(ref processWide, mount);

    public static void UncoverProcess(Mount mount)
    {
        if (processWide == mount)
        {
            Interlocked.CompareExchange(ref processWide, null, mount);
        }
    }

    /// <summary>Ends every mock that the calling flow has installed, and the process-wide one.</summary>
    public static void Clear()
    {
        for (var frame = Top.Value; frame is not null; frame = frame.Outer)
        {
            // A frame that only entered a mock does not own it.
            if (frame.Mount is { } mount && frame.Key == mount.Owner)
            {
                mount.End();
            }
        }

        Top.Value = null;
        ExchangeProcessCover(null)?.End();
    }

    private sealed class Frame(Mount? mount, object key, bool isProcessWide, Frame? outer)
    {
        public Mount? Mount { get; } = mount;

        public object Key { get; } = key;

        public bool IsProcessWide { get; } = isProcessWide;

        public Frame? Outer { get; } = outer;
    }

    private sealed class Visit : IDisposable
    {
        public void Dispose() => Remove(this);
    }
}
