using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// From .NET 11 on, a watcher on Linux stops and starts again after an overflow. In between the volume knows of no watcher, so
/// this takes its place, and <see cref="MockScope.WaitForWatchers"/> goes on waiting.
/// </summary>
internal sealed class WatcherRestart(Watchers watchers) : IWatcher
{
    public bool IsIdle => false;

    /// <summary>For the hook on .NET's restart. Null if there is no mock.</summary>
    public static WatcherRestart? Begin() =>
        Router.Active?.Volume.Watchers is { } watchers ? Begin(watchers) : null;

    /// <summary>
    /// For the reader of an <see cref="Inotify"/>, which still has the overflow to report after it
    /// has closed its instance.
    /// </summary>
    public static void BeginUntilThreadEnds(Watchers watchers)
    {
        var reader = Thread.CurrentThread;
        var restart = Begin(watchers);
        var follower = new Thread(() =>
        {
            reader.Join();
            restart.End();
        })
        {
            IsBackground = true,
        };
        follower.UnsafeStart();
    }

    public void End() => watchers.Remove(this);

    public void Notify(Entry entry, Change change) { }

    public void Overflow(DirectoryNode directory) { }

    private static WatcherRestart Begin(Watchers watchers)
    {
        var restart = new WatcherRestart(watchers);
        watchers.Add(restart);
        return restart;
    }
}
