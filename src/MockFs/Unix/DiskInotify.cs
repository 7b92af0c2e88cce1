using System.Text;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// The real half of an <see cref="Inotify"/>. Under the suite's overlay it watches the same folders on the disk, for what
/// other processes do there, and waits for a folder that only memory has. In a loan it watches the real folder.
/// Callers must hold the volume's lock and the watchers' lock, taken in that order.
/// </summary>
internal sealed unsafe class DiskInotify
{
    private const InotifyMask Arrivals = InotifyMask.Create | InotifyMask.MovedTo;
    private const InotifyMask Events = (InotifyMask)0xFFF;
    private const short Readable = 1;

    private readonly Mount mount;
    private readonly nint fd;
    private readonly Action<InotifyEvent> report;
    private readonly Dictionary<int, Watch> byRealId = [];
    private readonly List<Watch> waiting = [];
    private readonly byte[] buffer = new byte[16 * 1024];
    private bool isClosed;

    private DiskInotify(Mount mount, nint fd, Action<InotifyEvent> report)
    {
        this.mount = mount;
        this.fd = fd;
        this.report = report;
    }

    /// <summary>Null, with errno set, if the system has no instance to give.</summary>
    public static DiskInotify? Start(Mount mount, Action<InotifyEvent> report)
    {
        var fd = Native.INotifyInit();
        if (fd < 0)
        {
            return null;
        }

        var disk = new DiskInotify(mount, fd, report);
        new Thread(disk.Listen) { IsBackground = true, Name = "MockFs disk watcher" }.UnsafeStart();
        return disk;
    }

    public void Add(int id, DirectoryNode directory, InotifyMask mask)
    {
        Remove(id);
        var watch = new Watch(id, directory, mask & Events);
        if (mount.Overlay is null)
        {
            WatchIfLent(watch);
        }
        else if (!TryWatch(watch))
        {
            waiting.Add(watch);
        }
    }

    /// <summary>The real watch stays until the end, since a folder that is waited for may share it.</summary>
    public void Remove(int id)
    {
        waiting.RemoveAll(watch => watch.Id == id);
        foreach (var (realId, watch) in byRealId)
        {
            if (watch.Id == id)
            {
                byRealId.Remove(realId);
            }
        }
    }

    /// <summary>Reports all that has happened on the disk so far. It does not wait.</summary>
    public void Drain()
    {
        fixed (byte* start = buffer)
        {
            while (!isClosed && HasEvents(timeout: 0))
            {
                var count = Native.Read(fd, start, buffer.Length);
                if (count <= 0)
                {
                    return;
                }

                for (var next = start; next < start + count; )
                {
                    var header = *(InotifyHeader*)next;
                    var name = new ReadOnlySpan<byte>(
                        next + sizeof(InotifyHeader),
                        header.NameLength
                    );
                    Handle(header, Encoding.UTF8.GetString(name.TrimEnd((byte)0)));
                    next += sizeof(InotifyHeader) + header.NameLength;
                }
            }
        }
    }

    /// <summary>Needs no lock.</summary>
    public bool HasEvents(int timeout)
    {
        var request = new PollEvent { Descriptor = (int)fd, Wanted = Readable };
        uint triggered;
        return Native.Poll(&request, 1, timeout, &triggered) == Pal.Success && triggered > 0;
    }

    public void Close()
    {
        isClosed = true;

        // The end of a watch is an event, which wakes the thread.
        _ = Native.INotifyRemoveWatch(fd, Native.INotifyAddWatch(fd, "/", InotifyMask.MoveSelf));
    }

    private void Listen()
    {
        // Close wakes this thread with a watch. The limit is for when it could not add one.
        const int LongestWait = 1000;
        var watchers = mount.Volume.Watchers;
        var isOpen = true;
        while (isOpen)
        {
            HasEvents(LongestWait);
            lock (mount.Volume.Gate)
            {
                lock (watchers.Gate)
                {
                    Drain();
                    Monitor.PulseAll(watchers.Gate);
                    isOpen = !isClosed;
                }
            }
        }

        _ = Native.Close(fd);
    }

    private void WatchIfLent(Watch watch)
    {
        var mask = watch.Mask | InotifyMask.OnlyDirectory | InotifyMask.DontFollow;
        if (
            watch.Directory.FindRealPath() is { } path
            && Native.INotifyAddWatch(fd, path, mask) is >= 0 and var realId
        )
        {
            byRealId[realId] = watch;
        }
    }

    /// <summary>If the disk lacks the folder, this watches the nearest one above it instead, and returns false.</summary>
    private bool TryWatch(Watch watch)
    {
        var path = watch.Directory.Entry.GetPath();
        var missing = new Stack<string>();
        while (Path.IsPathRooted(path))
        {
            var mask = missing.Count == 0 ? watch.Mask : Arrivals;
            var realId = Native.INotifyAddWatch(
                fd,
                path,
                mask | InotifyMask.OnlyDirectory | InotifyMask.DontFollow | InotifyMask.AddToMask
            );
            if (realId < 0)
            {
                missing.Push(path);
                path = Path.GetDirectoryName(path);
            }
            else if (missing.Count == 0)
            {
                byRealId[realId] = watch;
                return true;
            }
            else
            {
                return HasJustCome(missing.Peek()) && TryWatch(watch);
            }
        }

        return false;
    }

    /// <summary>Whether a folder came between the try to watch it and the watch on its parent.</summary>
    private bool HasJustCome(string path) =>
        Native.INotifyAddWatch(
            fd,
            path,
            Arrivals | InotifyMask.OnlyDirectory | InotifyMask.DontFollow | InotifyMask.AddToMask
        ) >= 0;

    private void Handle(InotifyHeader header, string name)
    {
        if (header.Mask.HasFlag(InotifyMask.Overflow))
        {
            report(new(header, name));
        }
        else if (byRealId.TryGetValue(header.Id, out var watch))
        {
            if (header.Mask.HasFlag(InotifyMask.Ignored))
            {
                byRealId.Remove(header.Id);
                report(new(header with { Id = watch.Id }, name));
            }
            else
            {
                var wasAnnounced = watch.Announced.Remove(name);
                if (!wasAnnounced || !header.Mask.HasFlag(InotifyMask.Create))
                {
                    Report(watch, header, name);
                }
            }
        }

        var isNewFolder =
            header.Mask.HasFlag(InotifyMask.IsDirectory) && (header.Mask & Arrivals) != 0;
        if (isNewFolder)
        {
            WatchArrivedFolders();
        }
    }

    private void WatchArrivedFolders()
    {
        foreach (var arrived in waiting.FindAll(TryWatch))
        {
            waiting.Remove(arrived);
            Announce(arrived);
        }
    }

    /// <summary>
    /// Leaves out what the tests have heard of already: a folder that they had made, an entry that
    /// they had deleted, and what a hand-over writes to the disk.
    /// </summary>
    private void Report(Watch watch, InotifyHeader header, string name)
    {
        if (mount.Overlay is null)
        {
            report(new(header with { Id = watch.Id }, name));
            return;
        }

        var path = Path.Join(watch.Directory.Entry.GetPath(), name);
        var isMadeAgain =
            header.Mask == (InotifyMask.Create | InotifyMask.IsDirectory)
            && watch.Directory.Find(name)?.Node is DirectoryNode
            && mount.OwnershipOf(path) == Ownership.Entry;
        var isDeletedAgain =
            header.Mask.HasFlag(InotifyMask.Delete) && mount.Overlay!.HasDeleted(path);
        var isHandedOver = mount.HandOver?.IsWriting(path) == true;
        if ((header.Mask & watch.Mask) != 0 && !isMadeAgain && !isDeletedAgain && !isHandedOver)
        {
            report(new(header with { Id = watch.Id }, name, path));
        }
    }

    /// <summary>Reports what was put into a new real folder before it could be watched.</summary>
    private void Announce(Watch watch)
    {
        var path = watch.Directory.Entry.GetPath();
        foreach (var (name, kind) in RealNames.Read(path, othersAsFiles: true) ?? [])
        {
            watch.Announced.Add(name);
            var folderBit = kind == EntryKind.Directory ? InotifyMask.IsDirectory : 0;
            Report(watch, new(0, InotifyMask.Create | folderBit, 0, 0), name);
            if (
                kind == EntryKind.File
                && Native.LStat(Path.Join(path, name), out var status) == 0
                && status.Size > 0
            )
            {
                Report(watch, new(0, InotifyMask.Modify, 0, 0), name);
            }
        }
    }

    private sealed record Watch(int Id, DirectoryNode Directory, InotifyMask Mask)
    {
        /// <summary>The names whose making has been reported, and may yet come as a real event too.</summary>
        public HashSet<string> Announced { get; } = [];
    }
}
