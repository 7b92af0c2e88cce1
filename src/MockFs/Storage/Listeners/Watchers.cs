using System.Diagnostics;

namespace MockFs.Storage;

/// <summary>What happened to an entry.</summary>
[Flags]
internal enum Change
{
    None = 0,
    Created = 1 << 0,
    Deleted = 1 << 1,
    MovedFrom = 1 << 2,
    MovedTo = 1 << 3,

    /// <summary>Another entry was moved over it.</summary>
    Replaced = 1 << 4,
    Written = 1 << 5,
    Resized = 1 << 6,
    Read = 1 << 7,
    Attributes = 1 << 8,
    WriteTime = 1 << 9,
    AccessTime = 1 << 10,
    CreationTime = 1 << 11,
    Times = WriteTime | AccessTime | CreationTime,
}

/// <summary>A native edge's queue of changes. Its members are called with <see cref="Watchers.Gate"/> held.</summary>
internal interface IWatcher
{
    /// <summary>Whether all that was queued has been handled, and the consumer is waiting for more.</summary>
    bool IsIdle { get; }

    /// <summary>Queues a change, if it is of interest. The volume is locked, so this must not run user code.</summary>
    void Notify(Entry entry, Change change);

    /// <summary>If it watches a directory, drops what is queued, and reports that events were lost.</summary>
    void Overflow(DirectoryNode directory);

    /// <summary>Queues what has happened on the real disk so far, if it watches that too and can tell.</summary>
    void CatchUp() { }

    /// <summary>A directory has been lent, or has come back. Meanwhile its events are those of its real folder.</summary>
    void FollowLoan(DirectoryNode directory) { }
}

/// <summary>The watchers of one volume, and the monitor on which they, and tests, wait.</summary>
internal sealed class Watchers
{
    private readonly List<IWatcher> all = [];

    /// <summary>Guards every watcher's queue. It is taken after the volume's lock, never before.</summary>
    public object Gate { get; } = new();

    public void Add(IWatcher watcher)
    {
        lock (Gate)
        {
            all.Add(watcher);
        }
    }

    public void Remove(IWatcher watcher)
    {
        lock (Gate)
        {
            all.Remove(watcher);
            Monitor.PulseAll(Gate);
        }
    }

    public void Notify(Entry entry, Change change)
    {
        lock (Gate)
        {
            foreach (var watcher in all)
            {
                watcher.Notify(entry, change);
            }

            Monitor.PulseAll(Gate);
        }
    }

    /// <summary>See <see cref="IWatcher.Overflow"/>. Call it with the volume's lock held.</summary>
    public void Overflow(DirectoryNode directory)
    {
        lock (Gate)
        {
            foreach (var watcher in all)
            {
                watcher.Overflow(directory);
            }

            Monitor.PulseAll(Gate);
        }
    }

    /// <summary>See <see cref="IWatcher.CatchUp"/>. Returns whether there is any watcher. Call it with the volume's lock held.</summary>
    public bool CatchUp()
    {
        lock (Gate)
        {
            // One may wait, and so let others come or go.
            foreach (var watcher in all.ToArray())
            {
                watcher.CatchUp();
            }

            Monitor.PulseAll(Gate);
            return all.Count > 0;
        }
    }

    /// <summary>See <see cref="IWatcher.FollowLoan"/>. Call it with the volume's lock held.</summary>
    public void FollowLoan(DirectoryNode directory)
    {
        lock (Gate)
        {
            all.ForEach(watcher => watcher.FollowLoan(directory));
            Monitor.PulseAll(Gate);
        }
    }

    public bool WaitUntilIdle(TimeSpan timeout)
    {
        var start = Stopwatch.GetTimestamp();
        lock (Gate)
        {
            while (!all.TrueForAll(watcher => watcher.IsIdle))
            {
                var left =
                    timeout == Timeout.InfiniteTimeSpan
                        ? timeout
                        : timeout - Stopwatch.GetElapsedTime(start);
                if (timeout != Timeout.InfiniteTimeSpan && left <= TimeSpan.Zero)
                {
                    return false;
                }

                Monitor.Wait(Gate, left);
            }
        }

        return true;
    }
}
