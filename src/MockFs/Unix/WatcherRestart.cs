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

    public static WatcherRestart? Begin()
    {
        if (Router.Active?.Volume.Watchers is not { } watchers)
        {
            return null;
        }

        var restart = new WatcherRestart(watchers);
        watchers.Add(restart);
        return restart;
    }

    public void End() => watchers.Remove(this);

    public void Notify(Entry entry, Change change) { }

    public void Overflow(DirectoryNode directory) { }
}
