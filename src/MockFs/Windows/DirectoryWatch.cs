using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>
/// The changes that <c>ReadDirectoryChangesW</c> reports for one handle. .NET's thread pool raises the events, and asks
/// again only when it has, so they come in order and under no lock of ours. None is dropped when the buffer is full.
/// </summary>
internal sealed unsafe class DirectoryWatch : IWatcher, IDisposable
{
    private const int HeaderSize = 12;

    // .NET reports this status as "access denied", and stops the watcher.
    private const int DeletePending = unchecked((int)0xC000_0056);
    private const Change Names =
        Change.Created | Change.Deleted | Change.MovedFrom | Change.MovedTo | Change.Replaced;

    private readonly FileHandle directory;
    private readonly bool isRecursive;
    private readonly NotifyFilters filters;
    private readonly Watchers watchers;

    // The two halves of a rename are one item, since they must arrive in one buffer.
    private readonly Queue<(Action Action, string Name)[]> queue = new();
    private (DirectoryNode? Parent, string? Name) movedFrom;
    private readonly DiskWatcher? disk;
    private readonly LentWatch lent;
    private IoRequest* request;
    private byte* buffer;
    private int size;
    private bool isDeleted;
    private bool hasLostEvents;

    public DirectoryWatch(FileHandle directory, bool isRecursive, NotifyFilters filters)
    {
        this.directory = directory;
        this.isRecursive = isRecursive;
        this.filters = filters;
        watchers = directory.Volume.Watchers;
        var wish = new WatchWish(isRecursive, filters, AddReal, Fail);
        lent = new(directory.Mount, (DirectoryNode)directory.File.Node, wish);
        lent.Start(this);
        if (directory.Mount.Overlay is not null)
        {
            disk = new(directory.Mount, directory.File.Path, wish);
        }
    }

    private enum Action
    {
        Added = 1,
        Removed,
        Modified,
        RenamedFrom,
        RenamedTo,
    }

    public bool IsIdle => request is not null;

    public void Request(byte* into, int capacity, IoRequest* overlapped)
    {
        lock (watchers.Gate)
        {
            buffer = into;
            size = capacity;
            request = overlapped;
            Deliver();
            Monitor.PulseAll(watchers.Gate);
        }
    }

    public void Notify(Entry entry, Change change)
    {
        var root = (DirectoryNode)directory.File.Node;
        if (entry.Node == root && change == Change.Deleted)
        {
            isDeleted = true;
            Deliver();
            return;
        }

        var isWanted = (filters & FiltersOf(change, entry.Node is DirectoryNode)) != 0;
        var name =
            isWanted && (isRecursive ? entry.IsBelow(root) : entry.Parent == root)
                ? entry.GetPath(root)
                : null;
        if (change == Change.MovedFrom)
        {
            movedFrom = (entry.Parent, name);
            return;
        }

        var oldName = change == Change.MovedTo ? movedFrom.Name : null;
        if (oldName is not null && name is not null && movedFrom.Parent == entry.Parent)
        {
            queue.Enqueue([(Action.RenamedFrom, oldName), (Action.RenamedTo, name)]);
        }
        else
        {
            Add(Action.Removed, oldName);
            Add(ActionOf(change), name);
        }

        Deliver();
    }

    public void CatchUp() => lent.CatchUp();

    public void FollowLoan(DirectoryNode folder) => lent.Follow(folder);

    public void Overflow(DirectoryNode folder)
    {
        var root = directory.File.Node;
        if (folder == root || (isRecursive && folder.Entry.IsBelow(root)))
        {
            queue.Clear();
            hasLostEvents = true;
            Deliver();
        }
    }

    /// <summary>The request that is waiting ends with nothing, which lets .NET free its buffer.</summary>
    public void Dispose()
    {
        disk?.Dispose();
        lock (watchers.Gate)
        {
            watchers.Remove(this);
            lent.Dispose();
            Finish(0);
        }
    }

    private static Action ActionOf(Change change) =>
        change switch
        {
            Change.Created or Change.MovedTo => Action.Added,
            Change.Deleted or Change.Replaced => Action.Removed,
            _ => Action.Modified,
        };

    private static NotifyFilters FiltersOf(Change change, bool isDirectory)
    {
        var nameFilter = isDirectory ? NotifyFilters.DirectoryName : NotifyFilters.FileName;
        return ((change & Names) == 0 ? 0 : nameFilter)
            | ((change & (Change.Written | Change.WriteTime)) == 0 ? 0 : NotifyFilters.LastWrite)
            | ((change & Change.Resized) == 0 ? 0 : NotifyFilters.Size)
            | ((change & Change.AccessTime) == 0 ? 0 : NotifyFilters.LastAccess)
            | ((change & Change.CreationTime) == 0 ? 0 : NotifyFilters.CreationTime)
            | ((change & Change.Attributes) == 0 ? 0 : NotifyFilters.Attributes);
    }

    private static int SizeOf((Action Action, string Name) change) =>
        (HeaderSize + (change.Name.Length * sizeof(char)) + 3) & ~3;

    private void Add(Action action, string? name)
    {
        if (name is not null)
        {
            queue.Enqueue([(action, name)]);
        }
    }

    private void AddReal(WatcherChangeTypes type, string name, string? oldName)
    {
        lock (watchers.Gate)
        {
            queue.Enqueue(
                type switch
                {
                    WatcherChangeTypes.Renamed =>
                    [
                        (Action.RenamedFrom, oldName!),
                        (Action.RenamedTo, name),
                    ],
                    WatcherChangeTypes.Created => [(Action.Added, name)],
                    WatcherChangeTypes.Deleted => [(Action.Removed, name)],
                    _ => [(Action.Modified, name)],
                }
            );
            Deliver();
        }
    }

    private void Fail(Exception realError)
    {
        lock (watchers.Gate)
        {
            if (realError is InternalBufferOverflowException)
            {
                hasLostEvents = true;
            }
            else
            {
                isDeleted = true;
            }

            Deliver();
        }
    }

    /// <summary>Answers the waiting request with as many changes as fit. One too long for the buffer is reported as an overflow.</summary>
    private void Deliver()
    {
        if (request is null)
        {
            return;
        }

        if (!queue.TryDequeue(out var oldest))
        {
            if (isDeleted || hasLostEvents)
            {
                hasLostEvents = false;
                Finish(0, isDeleted ? DeletePending : 0);
            }

            return;
        }

        List<(Action Action, string Name)> changes = [.. oldest];
        var total = oldest.Sum(SizeOf);
        while (queue.TryPeek(out var next) && total + next.Sum(SizeOf) <= size)
        {
            total += next.Sum(SizeOf);
            changes.AddRange(queue.Dequeue());
        }

        if (total > size)
        {
            Finish(0);
            return;
        }

        var offset = 0;
        foreach (var change in changes)
        {
            // FILE_NOTIFY_INFORMATION: the distance to the next record, the action, the name's
            // size, and the name.
            var record = (int*)(buffer + offset);
            offset += SizeOf(change);
            record[0] = offset == total ? 0 : SizeOf(change);
            record[1] = (int)change.Action;
            record[2] = change.Name.Length * sizeof(char);
            MemoryMarshal
                .AsBytes(change.Name.AsSpan())
                .CopyTo(new Span<byte>(record + 3, record[2]));
        }

        Finish(offset);
    }

    private void Finish(int count, int status = 0)
    {
        var finished = request;
        request = null;
        if (finished is not null)
        {
            directory.Complete(finished, count, status);
        }
    }
}
