using MockFs.Routing;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>What <see cref="FileSystemWatcher"/> calls on Linux, besides <c>read</c> and <c>close</c>. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class WatchCalls
{
    public static nint? INotifyInit() =>
        Router.Active is { } mount ? Handles.Add(new Inotify(mount)) : null;

    public static int? INotifyAddWatch(nint fd, byte* path, InotifyMask mask) =>
        (Handles.Find(fd) as Inotify)?.Add(path, mask);

    public static int? INotifyRemoveWatch(nint fd, int watch) =>
        (Handles.Find(fd) as Inotify)?.Remove(watch);

    public static Pal? Poll(PollEvent* events, uint count, int timeout, uint* triggered) =>
        count == 1 && Handles.Find(events->Descriptor) is Inotify inotify
            ? inotify.Poll(events, timeout, triggered)
            : null;
}
