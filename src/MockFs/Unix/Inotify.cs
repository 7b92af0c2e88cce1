using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// An inotify instance on a volume, which <see cref="WatchCalls"/> gives to a
/// <see cref="FileSystemWatcher"/> on Linux. .NET's own watcher thread reads it, and so raises the
/// events, in order and under no lock of ours. If the first path that it is to watch is a real one,
/// it forwards every call to a real instance. Under the suite's overlay, and for a lent directory, it has a
/// <see cref="DiskInotify"/> too, whose events join the same queue.
/// </summary>
internal sealed unsafe class Inotify : IWatcher
{
    private const int NoWatch = -1;

    private readonly Mount mount;
    private readonly Watchers watchers;
    private readonly Dictionary<Node, (int Id, InotifyMask Mask)> watches = [];
    private readonly Queue<InotifyEvent> queue = new();

    /// <summary>By watch, what keeps a real folder in the volume, where the tests' changes to it are heard.</summary>
    private readonly Dictionary<int, IDisposable?> leases = [];
    private DiskInotify? disk;
    private nint? real;
    private int lastId;
    private uint cookie;
    private bool isDelivering;

    /// <summary>The thread that is handling an overflow, if that was the last event.</summary>
    private Thread? overflowReader;

    public Inotify(Mount mount)
    {
        this.mount = mount;
        watchers = mount.Volume.Watchers;
        watchers.Add(this);
    }

    public bool IsIdle => queue.Count == 0 && !isDelivering;

    public int Add(byte* name, InotifyMask mask)
    {
        var path = Marshal.PtrToStringUTF8((nint)name)!;
        path = mount.Volume.Syntax is WindowsSyntax ? mount.GetFullPath(path) : path;
        var follows = (mask & InotifyMask.DontFollow) == 0;
        var reach = follows ? Reach.Held : Reach.Held | Reach.LinkItself;
        var route = real is null ? mount.RouteIfOwn(path, Intent.Read, reach) : default;
        if (real is not null || (lastId == 0 && route.Mount is null))
        {
            route.Dispose();
            var fullPath = route.RealPath ?? mount.GetFullPath(path);
            real ??= Native.INotifyInit();
            return Native.INotifyAddWatch(real.Value, fullPath, mask);
        }

        path = route.Mount is null ? path : route.RealPath ?? path;
        if ((mount.Overlay is not null || mount.Loans is not null) && !TryStartDisk())
        {
            route.Dispose();
            return -1;
        }

        Error error;
        lock (mount.Volume.Gate)
        {
            var follow = follows ? Follow.Always : Follow.IfSlash;
            error = mount.Volume.FindDirectory(path, Permission.Read, out var entry, follow);
            if (error == Error.None)
            {
                var id = Watch((DirectoryNode)entry.Node, mask);

                leases.Remove(id, out var old);
                leases.Add(id, route.KeepEntries());
                old?.Dispose();
                return id;
            }
        }

        route.Dispose();
        return Errno.Result(error);
    }

    public int Remove(int id)
    {
        if (real is { } fd)
        {
            return Native.INotifyRemoveWatch(fd, id);
        }

        lock (mount.Volume.Gate)
        {
            lock (watchers.Gate)
            {
                if (watches.FirstOrDefault(watch => watch.Value.Id == id).Key is { } node)
                {
                    watches.Remove(node);
                }

                disk?.Remove(id);

                // This event is also what wakes the reader when the watcher stops.
                Enqueue(id, InotifyMask.Ignored);
                Monitor.PulseAll(watchers.Gate);
            }

            leases.Remove(id, out var lease);
            lease?.Dispose();
            return 0;
        }
    }

    /// <summary>The events that end a watch are kept, since the reader may be waiting for one to stop.</summary>
    public void Overflow(DirectoryNode directory)
    {
        if (!watches.ContainsKey(directory))
        {
            return;
        }

        var kept = queue.Where(pending => pending.Header.Mask == InotifyMask.Ignored).ToList();
        queue.Clear();
        Enqueue(NoWatch, InotifyMask.Overflow);
        foreach (var pending in kept)
        {
            queue.Enqueue(pending);
        }
    }

    public void CatchUp() => disk?.Drain();

    public void FollowLoan(DirectoryNode lent)
    {
        foreach (var (node, (id, mask)) in watches)
        {
            var directory = (DirectoryNode)node;
            if (directory != lent && !directory.Entry.IsBelow(lent))
            {
                continue;
            }

            if (lent.LentTo is null)
            {
                disk?.Remove(id);
            }
            else if (TryStartDisk())
            {
                disk!.Add(id, directory, mask);
            }
            else
            {
                Enqueue(NoWatch, InotifyMask.Overflow);
            }
        }
    }

    public void Notify(Entry entry, Change change)
    {
        // What another process did earlier must come first, but not between the halves of a move.
        if (change is not (Change.MovedTo or Change.Read))
        {
            disk?.Drain();
        }

        if (change == Change.MovedFrom)
        {
            cookie++;
        }

        NotifyParent(entry, change);
        if (entry.Node is DirectoryNode directory)
        {
            NotifySelf(directory, change);
        }
    }

    /// <summary>Waits for an event, and returns only that one.</summary>
    public int Read(byte* buffer, int size)
    {
        // The thread is the watcher's own, and may have been started with the flow suppressed.
        if (Flow.Current != mount || (Flow.MayBelongToRunner && mount.Overlay is null))
        {
            Flow.Push(mount, this);
        }

        if (real is { } fd)
        {
            return Native.Read(fd, buffer, size);
        }

        var (header, name, realPath) = WaitForEvent();
        if (Path.IsPathRooted(realPath))
        {
            mount.Overlay!.NoteRealChange(realPath);
        }

        var length = Encoding.UTF8.GetBytes(
            name,
            new Span<byte>(buffer, size)[sizeof(InotifyHeader)..]
        );
        *(InotifyHeader*)buffer = header with { NameLength = length };
        return sizeof(InotifyHeader) + length;
    }

    /// <summary>
    /// .NET polls to learn whether the second half of a move is coming. A move holds the volume's
    /// lock, so once this has that lock, the second half is queued or never will be.
    /// </summary>
    public Pal Poll(PollEvent* request, int timeout, uint* triggered)
    {
        if (real is { } fd)
        {
            request->Descriptor = (int)fd;
            return Native.Poll(request, 1, timeout, triggered);
        }

        if (disk is not null && IsEmpty())
        {
            disk.HasEvents(timeout);
        }

        lock (mount.Volume.Gate)
        {
            lock (watchers.Gate)
            {
                disk?.Drain();
                var isPaired =
                    queue.TryPeek(out var next) && (next.Header.Mask & InotifyMask.MovedTo) != 0;
                request->Triggered = isPaired ? request->Wanted : default;
                *triggered = isPaired ? 1u : 0;
                return Pal.Success;
            }
        }
    }

    public void Close()
    {
        lock (mount.Volume.Gate)
        {
            LeaveWatchers();
            disk?.Close();
            disk = null;
            foreach (var lease in leases.Values)
            {
                lease?.Dispose();
            }

            leases.Clear();
        }

        if (real is { } fd)
        {
            _ = Native.Close(fd);
        }
    }

    private static InotifyMask MaskOf(Change change) =>
        change switch
        {
            Change.Created => InotifyMask.Create,
            Change.Deleted => InotifyMask.Delete,
            Change.MovedFrom => InotifyMask.MovedFrom,
            Change.MovedTo => InotifyMask.MovedTo,
            Change.Read => InotifyMask.Access,
            _ when (change & (Change.Times | Change.Attributes)) != 0 => InotifyMask.Attributes,
            _ => (change & Change.Written) != 0 ? InotifyMask.Modify : InotifyMask.None,
        };

    /// <summary>At an overflow .NET 11's reader first closes the instance, then queues the error, and then ends. A wait must last until then.</summary>
    private void LeaveWatchers()
    {
        if (overflowReader == Thread.CurrentThread)
        {
            WatcherRestart.BeginUntilThreadEnds(watchers);
        }

        watchers.Remove(this);
    }

    private bool TryStartDisk()
    {
        lock (watchers.Gate)
        {
            disk ??= DiskInotify.Start(mount, queue.Enqueue);
            return disk is not null;
        }
    }

    /// <summary>Queues the event for a watch on the directory that holds the entry.</summary>
    private void NotifyParent(Entry entry, Change change)
    {
        var mask = MaskOf(change);
        if (
            entry.Parent is { } parent
            && watches.TryGetValue(parent, out var watch)
            && (watch.Mask & mask) != 0
        )
        {
            var kind = entry.Node is DirectoryNode ? InotifyMask.IsDirectory : 0;
            var moveCookie = change is Change.MovedFrom or Change.MovedTo ? cookie : 0;
            Enqueue(watch.Id, mask | kind, entry.Name, moveCookie);
        }
    }

    /// <summary>Queues the event for a watch on the very directory that has changed.</summary>
    private void NotifySelf(DirectoryNode directory, Change change)
    {
        if (!watches.TryGetValue(directory, out var watch))
        {
            return;
        }

        var mask = MaskOf(change);
        if (change is Change.Deleted or Change.Replaced)
        {
            watches.Remove(directory);
            disk?.Remove(watch.Id);
            Enqueue(watch.Id, InotifyMask.Ignored);
        }
        else if (change == Change.MovedTo && (watch.Mask & InotifyMask.MoveSelf) != 0)
        {
            Enqueue(watch.Id, InotifyMask.MoveSelf);
        }
        else if ((watch.Mask & mask & (InotifyMask.Access | InotifyMask.Attributes)) != 0)
        {
            Enqueue(watch.Id, mask | InotifyMask.IsDirectory);
        }
    }

    private void Enqueue(int id, InotifyMask mask, string name = "", uint moveCookie = 0) =>
        queue.Enqueue(new InotifyEvent(new(id, mask, moveCookie, NameLength: 0), name));

    private int Watch(DirectoryNode directory, InotifyMask mask)
    {
        lock (watchers.Gate)
        {
            var id = watches.TryGetValue(directory, out var existing) ? existing.Id : ++lastId;
            if ((mask & InotifyMask.AddToMask) != 0)
            {
                mask |= existing.Mask;
            }

            watches[directory] = (id, mask);
            disk?.Add(id, directory, mask);
            return id;
        }
    }

    private InotifyEvent WaitForEvent()
    {
        lock (watchers.Gate)
        {
            isDelivering = false;
            if (queue.Count == 0)
            {
                Monitor.PulseAll(watchers.Gate);
            }

            while (queue.Count == 0)
            {
                Monitor.Wait(watchers.Gate);
            }

            isDelivering = true;
            var next = queue.Dequeue();
            overflowReader = next.Header.Mask == InotifyMask.Overflow ? Thread.CurrentThread : null;
            return next;
        }
    }

    private bool IsEmpty()
    {
        lock (watchers.Gate)
        {
            return queue.Count == 0;
        }
    }
}

/// <summary>One event in the queue of an <see cref="Inotify"/>.</summary>
/// <param name="Header">All but the length of the name.</param>
/// <param name="Name">Empty if it is about the watched folder itself.</param>
/// <param name="RealPath">Set if it happened on the real disk.</param>
internal readonly record struct InotifyEvent(
    InotifyHeader Header,
    string Name,
    string? RealPath = null
);
