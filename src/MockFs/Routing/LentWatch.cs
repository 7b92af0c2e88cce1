using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Tells a watcher on Windows or macOS what happens in the real folders of the lent directories that it covers. Call it with the
/// volume's lock and the watchers' lock held.
/// </summary>
/// <param name="mount">The mock.</param>
/// <param name="root">The watched directory.</param>
/// <param name="wish">What the watcher wants to hear, and how it is told.</param>
internal sealed class LentWatch(Mount mount, DirectoryNode root, WatchWish wish) : IDisposable
{
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(5);

    private readonly Watchers watchers = mount.Volume.Watchers;
    private readonly Dictionary<DirectoryNode, DiskWatcher> byLentDirectory = [];
    private readonly HashSet<string> heardMarkers = [];

    /// <summary>Adds a new watcher to the volume's. This takes the locks itself.</summary>
    public void Start(IWatcher watcher)
    {
        lock (mount.Volume.Gate)
        {
            lock (watchers.Gate)
            {
                watchers.Add(watcher);
                foreach (var lent in mount.Loans?.Directories ?? [])
                {
                    Follow(lent);
                }
            }
        }
    }

    /// <summary>See <see cref="IWatcher.FollowLoan"/>.</summary>
    public void Follow(DirectoryNode lent)
    {
        byLentDirectory.Remove(lent, out var old);
        old?.Dispose();
        var isInside = root == lent || root.Entry.IsBelow(lent);
        if (lent.LentTo is null || !(isInside || (wish.IsRecursive && lent.Entry.IsBelow(root))))
        {
            return;
        }

        var folder = isInside ? root.FindRealPath()! : lent.LentTo;
        var prefix = isInside ? "" : lent.Entry.GetPath(root);
        byLentDirectory[lent] = new(null, folder, wish with { Report = Report });

        void Report(WatcherChangeTypes type, string name, string? oldName)
        {
            if (Path.GetFileName(name).StartsWith(Staging.Prefix, StringComparison.Ordinal))
            {
                NoteMarker(name);
            }
            else
            {
                wish.Report(
                    type,
                    Path.Join(prefix, name),
                    oldName is null ? null : Path.Join(prefix, oldName)
                );
            }
        }
    }

    /// <summary>These systems cannot be asked for their pending events. So this makes one more, and waits for that.</summary>
    public void CatchUp()
    {
        foreach (var disk in byLentDirectory.Values.ToList())
        {
            var marker = OwnFiles.Flash(disk.Folder);
            var patience = new Patience(LongestDelay);
            while (marker is not null && !heardMarkers.Contains(marker) && !patience.IsOver)
            {
                Monitor.Wait(watchers.Gate, TimeSpan.FromSeconds(1));
            }
        }

        heardMarkers.Clear();
    }

    public void Dispose()
    {
        lock (watchers.Gate)
        {
            byLentDirectory.Values.ToList().ForEach(disk => disk.Dispose());
            byLentDirectory.Clear();
        }
    }

    private void NoteMarker(string name)
    {
        lock (watchers.Gate)
        {
            heardMarkers.Add(name);
            Monitor.PulseAll(watchers.Gate);
        }
    }
}
