using System.Reflection;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// A <see cref="FileSystemWatcher"/> on a volume, for macOS. FSEvents calls back from a native run loop, which leaves no
/// call to redirect, so this takes the place of the watcher's whole native half. Filters and handlers stay .NET's.
/// </summary>
internal sealed class MacWatcher(FileSystemWatcher watcher, Mount mount, Node root)
    : IWatcher,
        IDisposable
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;
    private const WatcherChangeTypes LostEvents = 0;
    private const NotifyFilters Contents =
        NotifyFilters.Attributes
        | NotifyFilters.CreationTime
        | NotifyFilters.LastAccess
        | NotifyFilters.LastWrite
        | NotifyFilters.Security
        | NotifyFilters.Size;

    private readonly Queue<(WatcherChangeTypes Type, string Name, string? OldName)> queue = new();
    private readonly WeakReference<FileSystemWatcher> owner = new(watcher);
    private readonly NotifyFilters filters = watcher.NotifyFilter;
    private readonly bool isRecursive = watcher.IncludeSubdirectories;
    private readonly Watchers watchers = mount.Volume.Watchers;
    private LentWatch? lent;
    private string? movedFrom;
    private bool isDelivering;

    private delegate void RaiseChange(
        FileSystemWatcher watcher,
        WatcherChangeTypes type,
        ReadOnlySpan<char> name
    );

    private delegate void RaiseRename(
        FileSystemWatcher watcher,
        WatcherChangeTypes type,
        ReadOnlySpan<char> name,
        ReadOnlySpan<char> oldName
    );

    public bool IsIdle => queue.Count == 0 && !isDelivering;

    /// <summary>Starts the watcher, and returns false if its directory is not a mock's.</summary>
    public static bool TryStart(FileSystemWatcher watcher)
    {
        var cancellation = Field("_cancellation");
        if (
            Router.Active is not { } mount
            || (bool)Method("IsSuspended").Invoke(watcher, null)!
            || cancellation.GetValue(watcher) is not null
        )
        {
            return false;
        }

        var route =
            watcher.Path.Length > 0
                ? mount.RouteIfOwn(mount.GetFullPath(watcher.Path), Intent.Read, Reach.Held)
                : new(mount);
        if (route.Mount is null)
        {
            route.Dispose();
            return false;
        }

        if (mount.Volume.FindDirectory(watcher.Path, Permission.Read, out var entry) != Error.None)
        {
            route.Dispose();
            throw new FileNotFoundException(
                $"Error reading the {watcher.Path} directory.",
                watcher.Path
            );
        }

        var stop = new CancellationTokenSource();
        cancellation.SetValue(watcher, stop);
        Field("_enabled").SetValue(watcher, true);
        var lease = route.KeepEntries();
        stop.Token.Register(() => lease?.Dispose());
        new MacWatcher(watcher, mount, entry.Node).Start(stop.Token);
        return true;
    }

    public void Notify(Entry entry, Change change)
    {
        var isWatched = isRecursive ? entry.IsBelow(root) : entry.Parent == root;
        var name = isWatched ? entry.GetPath((DirectoryNode)root) : null;
        var oldName = movedFrom;
        movedFrom = change == Change.MovedFrom ? name : null;
        var type = change == Change.MovedTo ? TypeOfMove(name, oldName) : TypeOf(change);
        if (type is not null && IsWanted(type.Value, entry) && (name ?? oldName) is { } subject)
        {
            queue.Enqueue((type.Value, subject, oldName));
        }
    }

    public void Dispose()
    {
        watchers.Remove(this);
        lent?.Dispose();
    }

    public void CatchUp() => lent?.CatchUp();

    public void FollowLoan(DirectoryNode directory) => lent?.Follow(directory);

    public void Overflow(DirectoryNode directory)
    {
        if (directory == root || (isRecursive && directory.Entry.IsBelow(root)))
        {
            queue.Clear();
            queue.Enqueue((LostEvents, "", null));
        }
    }

    private static FieldInfo Field(string name) =>
        typeof(FileSystemWatcher).GetField(name, Private) ?? throw Missing(name);

    private static MethodInfo Method(string name) =>
        typeof(FileSystemWatcher).GetMethod(name, Private) ?? throw Missing(name);

    private static PlatformNotSupportedException Missing(string name) =>
        new($"MockFs cannot watch a mock on this runtime: FileSystemWatcher has no '{name}'.");

    /// <summary>A name is null if it is outside what is watched.</summary>
    private static WatcherChangeTypes TypeOfMove(string? name, string? oldName) =>
        (name, oldName) switch
        {
            (null, _) => WatcherChangeTypes.Deleted,
            (_, null) => WatcherChangeTypes.Created,
            _ => WatcherChangeTypes.Renamed,
        };

    private static WatcherChangeTypes? TypeOf(Change change) =>
        change switch
        {
            Change.Created => WatcherChangeTypes.Created,
            Change.Deleted => WatcherChangeTypes.Deleted,
            _ when (change & (Change.Written | Change.Times | Change.Attributes)) != 0 =>
                WatcherChangeTypes.Changed,
            _ => null,
        };

    private bool IsWanted(WatcherChangeTypes type, Entry entry)
    {
        var nameFilter =
            entry.Node is DirectoryNode ? NotifyFilters.DirectoryName : NotifyFilters.FileName;
        return (filters & (type == WatcherChangeTypes.Changed ? Contents : nameFilter)) != 0;
    }

    private void Start(CancellationToken stop)
    {
        var raiseChange = Method("NotifyFileSystemEventArgs").CreateDelegate<RaiseChange>();
        var raiseRename = Method("NotifyRenameEventArgs").CreateDelegate<RaiseRename>();
        var wish = new WatchWish(isRecursive, filters, Enqueue, Fail);
        lent = new(mount, (DirectoryNode)root, wish);
        lent.Start(this);
        stop.Register(Dispose);
        if (mount.Overlay is not null)
        {
            var folder = ((DirectoryNode)root).Entry.GetPath();
            var disk = new DiskWatcher(mount, folder, wish);
            stop.Register(disk.Dispose);
        }

        new Thread(RaiseEvents) { IsBackground = true, Name = "MockFs file watcher" }.Start();

        void RaiseEvents()
        {
            Flow.Push(mount, this);
            while (WaitForEvent(stop) is var (type, name, oldName))
            {
                Deliver(target => Raise(target, type, name, oldName));
            }
        }

        void Raise(FileSystemWatcher target, WatcherChangeTypes type, string name, string? oldName)
        {
            if (type == LostEvents)
            {
                Method("NotifyInternalBufferOverflowEvent").Invoke(target, null);
            }
            else if (type == WatcherChangeTypes.Renamed)
            {
                raiseRename(target, type, name, oldName);
            }
            else
            {
                raiseChange(target, type, name);
            }
        }
    }

    private void Enqueue(WatcherChangeTypes type, string name, string? oldName)
    {
        lock (watchers.Gate)
        {
            queue.Enqueue((type, name, oldName));
            Monitor.PulseAll(watchers.Gate);
        }
    }

    private void Fail(Exception exception)
    {
        if (owner.TryGetTarget(out var target))
        {
            Method("OnError").Invoke(target, [new ErrorEventArgs(exception)]);
        }
    }

    private (WatcherChangeTypes, string, string?)? WaitForEvent(CancellationToken stop)
    {
        lock (watchers.Gate)
        {
            isDelivering = false;
            Monitor.PulseAll(watchers.Gate);
            while (queue.Count == 0 && !stop.IsCancellationRequested)
            {
                Monitor.Wait(watchers.Gate);
            }

            isDelivering = true;
            return stop.IsCancellationRequested ? null : queue.Dequeue();
        }
    }

    private void Deliver(Action<FileSystemWatcher> raise)
    {
        if (!owner.TryGetTarget(out var target))
        {
            return;
        }

        try
        {
            raise(target);
        }
        catch (Exception exception)
        {
            Fail(exception);
        }
    }
}
