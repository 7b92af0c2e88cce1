using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Threading.Channels;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// From .NET 11 on, all of a process's watchers on Linux share one inotify instance, and each raises its events from a queue.
/// This gives a watcher that starts under a mock an instance of its own, and lets the mock see when the queue is empty.
/// </summary>
internal sealed class SharedWatcher
{
    private const BindingFlags Private =
        BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    private readonly object gate;
    private readonly FieldInfo current;
    private readonly object? shared;

    private SharedWatcher(Type instances)
    {
        gate = Field(instances, "s_watchersLock").GetValue(null)!;
        current = Field(instances, "s_currentINotify");
        Monitor.Enter(gate);
        shared = current.GetValue(null);
        current.SetValue(null, null);
    }

    /// <summary>Call before .NET's inner watcher starts, and call <see cref="Restore"/> on the result afterwards.</summary>
    public static SharedWatcher? SetAside(object watcher)
    {
        if (Router.Active is not { } mount)
        {
            return null;
        }

        var queue = Field(watcher.GetType(), "_eventQueue");
        var counting = typeof(CountingChannel<>).MakeGenericType(
            queue.FieldType.GenericTypeArguments
        );
        queue.SetValue(watcher, Activator.CreateInstance(counting, queue.GetValue(watcher), mount));
        return new(watcher.GetType().DeclaringType!);
    }

    public void Restore()
    {
        current.SetValue(null, shared);
        Monitor.Exit(gate);
    }

    private static FieldInfo Field(Type type, string name) =>
        type.GetField(name, Private)
        ?? throw new PlatformNotSupportedException(
            $"MockFs cannot watch a mock on this runtime: FileSystemWatcher has no '{name}'."
        );

    /// <summary>Counts the events that are queued or being raised. One has been raised when the reader comes for the next.</summary>
    private sealed class CountingChannel<T> : Channel<T>, IWatcher
    {
        private readonly Channel<T> inner;
        private readonly Mount mount;
        private int unfinished;
        private bool isRaising;

        public CountingChannel(Channel<T> inner, Mount mount)
        {
            this.inner = inner;
            this.mount = mount;
            Reader = new CountingReader(this);
            Writer = new CountingWriter(this);
            Watchers.Add(this);
        }

        public bool IsIdle => unfinished == 0;

        private Watchers Watchers => mount.Volume.Watchers;

        /// <summary>The <see cref="Inotify"/> that feeds this queue reports the overflow.</summary>
        public void Overflow(DirectoryNode directory) { }

        public void Notify(Entry entry, Change change) { }

        private void Count(int change)
        {
            lock (Watchers.Gate)
            {
                unfinished += change;
                Monitor.PulseAll(Watchers.Gate);
            }
        }

        private sealed class CountingWriter(CountingChannel<T> events) : ChannelWriter<T>
        {
            public override bool TryWrite(T item)
            {
                events.Count(1);
                return events.inner.Writer.TryWrite(item);
            }

            public override bool TryComplete(Exception? error = null)
            {
                events.Watchers.Remove(events);
                return events.inner.Writer.TryComplete(error);
            }

            public override ValueTask<bool> WaitToWriteAsync(
                CancellationToken cancellationToken = default
            ) => events.inner.Writer.WaitToWriteAsync(cancellationToken);
        }

        private sealed class CountingReader(CountingChannel<T> events) : ChannelReader<T>
        {
            public override bool TryRead([MaybeNullWhen(false)] out T item)
            {
                events.Count(events.isRaising ? -1 : 0);
                events.isRaising = events.inner.Reader.TryRead(out item);
                return events.isRaising;
            }

            public override ValueTask<bool> WaitToReadAsync(
                CancellationToken cancellationToken = default
            ) => events.inner.Reader.WaitToReadAsync(cancellationToken);
        }
    }
}
