using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// An inotify instance on a volume. .NET's own watcher thread reads it, and so raises the events, in order and under no
/// lock of ours. If its first path passes through, it becomes a front for a real instance.
/// </summary>
internal sealed unsafe class Inotify : IWatcher
{
    private readonly Mount mount;
    private readonly Watchers watchers;
    private readonly Dictionary<Node, (int Id, InotifyMask Mask)> watches = [];
    private readonly Queue<(Header Header, string Name)> queue = new();
    private nint? real;
    private int lastId;
    private uint cookie;
    private bool isDelivering;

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
        if (real is not null || (lastId == 0 && !mount.Claims(path, Intent.Read)))
        {
            fixed (byte* fullPath = Encoding.UTF8.GetBytes(mount.GetFullPath(path) + '\0'))
            {
                return Native.INotifyAddWatch(real ??= Native.INotifyInit(), fullPath, mask);
            }
        }

        Error error;
        lock (mount.Volume.Gate)
        {
            error = mount.Volume.FindDirectory(
                path,
                Permission.Read,
                out var entry,
                (mask & InotifyMask.DontFollow) != 0 ? Follow.IfSlash : Follow.Always
            );
            if (error == Error.None)
            {
                lock (watchers.Gate)
                {
                    var id = watches.TryGetValue(entry.Node, out var existing)
                        ? existing.Id
                        : ++lastId;
                    watches[entry.Node] = (
                        id,
                        (mask & InotifyMask.AddToMask) != 0 ? mask | existing.Mask : mask
                    );
                    return id;
                }
            }
        }

        return Errno.Result(error);
    }

    public int Remove(int id)
    {
        if (real is { } fd)
        {
            return Native.INotifyRemoveWatch(fd, id);
        }

        lock (watchers.Gate)
        {
            if (watches.FirstOrDefault(watch => watch.Value.Id == id).Key is { } node)
            {
                watches.Remove(node);
            }

            // This event is also what wakes the reader when the watcher stops.
            queue.Enqueue((new(id, InotifyMask.Ignored, 0, 0), ""));
            Monitor.PulseAll(watchers.Gate);
            return 0;
        }
    }

    public void Notify(Entry entry, Change change)
    {
        cookie += change == Change.MovedFrom ? 1u : 0;
        var mask = MaskOf(change);
        var kind = entry.Node is DirectoryNode ? InotifyMask.IsDirectory : 0;
        if (
            entry.Parent is { } parent
            && watches.TryGetValue(parent, out var watch)
            && (watch.Mask & mask) != 0
        )
        {
            queue.Enqueue(
                (
                    new(
                        watch.Id,
                        mask | kind,
                        change is Change.MovedFrom or Change.MovedTo ? cookie : 0,
                        0
                    ),
                    entry.Name
                )
            );
        }

        if (kind != 0 && watches.TryGetValue(entry.Node, out watch))
        {
            if (change is Change.Deleted or Change.Replaced)
            {
                watches.Remove(entry.Node);
                queue.Enqueue((new(watch.Id, InotifyMask.Ignored, 0, 0), ""));
            }
            else if (change == Change.MovedTo && (watch.Mask & InotifyMask.MoveSelf) != 0)
            {
                queue.Enqueue((new(watch.Id, InotifyMask.MoveSelf, 0, 0), ""));
            }
            else if ((watch.Mask & mask & (InotifyMask.Access | InotifyMask.Attributes)) != 0)
            {
                queue.Enqueue((new(watch.Id, mask | kind, 0, 0), ""));
            }
        }
    }

    /// <summary>Waits for an event, and returns that one.</summary>
    public int Read(byte* buffer, int size)
    {
        // The thread is the watcher's own, and may have been started with the flow suppressed.
        if (Flow.Current != mount || (Flow.IsBystander && mount != Flow.Suite))
        {
            Flow.Push(mount, this);
        }

        if (real is { } fd)
        {
            return Native.Read(fd, buffer, size);
        }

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
            var (header, name) = queue.Dequeue();
            var length = Encoding.UTF8.GetBytes(
                name,
                new Span<byte>(buffer, size)[sizeof(Header)..]
            );
            *(Header*)buffer = header with { NameLength = length };
            return sizeof(Header) + length;
        }
    }

    /// <summary>.NET polls to learn whether the second half of a move is coming. With the volume's lock, it has come or never will.</summary>
    public Pal Poll(PollEvent* request, int timeout, uint* triggered)
    {
        if (real is { } fd)
        {
            request->Descriptor = (int)fd;
            return Native.Poll(request, 1, timeout, triggered);
        }

        lock (mount.Volume.Gate)
        {
            lock (watchers.Gate)
            {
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
        watchers.Remove(this);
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

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(int Id, InotifyMask Mask, uint Cookie, int NameLength);
}
