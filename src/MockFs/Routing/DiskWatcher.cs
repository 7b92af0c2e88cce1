using MockFs.OnDisk;

namespace MockFs.Routing;

/// <summary>What a watcher on Windows or macOS wants to hear from the disk.</summary>
/// <param name="IsRecursive">Whether subfolders count.</param>
/// <param name="Filters">The changes of interest.</param>
/// <param name="Report">Gets the change, the path from the watched folder, and for a rename the old one.</param>
/// <param name="Fail">Is told if events have been lost.</param>
internal sealed record WatchWish(
    bool IsRecursive,
    NotifyFilters Filters,
    Action<WatcherChangeTypes, string, string?> Report,
    Action<Exception> Fail
);

/// <summary>
/// Tells a watcher what happens in a real folder, under the suite's overlay or in a loan, on Windows and
/// macOS. Both watch a whole tree cheaply, so a folder that only memory has is watched from above.
/// </summary>
internal sealed class DiskWatcher : IDisposable
{
    private const int LargestBuffer = 64 * 1024;

    private readonly Mount? overlaid;
    private readonly WatchWish wish;
    private readonly FileSystemWatcher watcher;

    /// <param name="overlaid">The overlay's mount. Null for a loan.</param>
    /// <param name="folder">A full path.</param>
    /// <param name="wish">What to tell, and whom.</param>
    public DiskWatcher(Mount? overlaid, string folder, WatchWish wish)
    {
        this.overlaid = overlaid;
        this.wish = wish;
        Folder = folder;
        var top = folder;
        while (!RealDisk.HasDirectory(top) && Path.GetDirectoryName(top) is { } parent)
        {
            top = parent;
        }

        using var bypass = Flow.Enter(null);
        watcher = RealDisk.Run(() => new FileSystemWatcher(top));
        watcher.IncludeSubdirectories = wish.IsRecursive || top != folder;
        watcher.NotifyFilter = wish.Filters;
        watcher.InternalBufferSize = LargestBuffer;
        watcher.Created += OnRealChange;
        watcher.Changed += OnRealChange;
        watcher.Deleted += OnRealChange;
        watcher.Renamed += OnRealChange;
        watcher.Error += (_, error) => wish.Fail(error.GetException());
        RealDisk.Run(() => watcher.EnableRaisingEvents = true);
    }

    public string Folder { get; }

    public void Dispose() => watcher.Dispose();

    private void OnRealChange(object sender, FileSystemEventArgs change)
    {
        var name = NameOf(change.FullPath);
        var oldName = NameOf((change as RenamedEventArgs)?.OldFullPath);
        var type = change.ChangeType switch
        {
            WatcherChangeTypes.Renamed when name is null => WatcherChangeTypes.Deleted,
            WatcherChangeTypes.Renamed when oldName is null => WatcherChangeTypes.Created,
            var other => other,
        };

        // To make a folder that the tests have made already is nothing new, nor is to delete what they have deleted.
        var isMadeAgain =
            type == WatcherChangeTypes.Created
            && name is not null
            && RealDisk.HasDirectory(change.FullPath)
            && overlaid?.OwnershipOf(change.FullPath) == Ownership.Entry;
        var isDeletedAgain =
            change.ChangeType == WatcherChangeTypes.Deleted
            && overlaid?.Overlay!.HasDeleted(change.FullPath) == true;
        if ((name ?? oldName) is { } subject && !isMadeAgain && !isDeletedAgain)
        {
            overlaid?.Overlay!.NoteRealChange(Path.Join(Folder, subject));
            wish.Report(type, subject, type == WatcherChangeTypes.Renamed ? oldName : null);
        }
    }

    /// <summary>A path from the watched folder. Null if the watcher does not cover it.</summary>
    private string? NameOf(string? path)
    {
        if (
            path is null
            || path.Length <= Folder.Length
            || !FullPaths.IsWithin(path, Folder, FullPaths.Comparison)
        )
        {
            return null;
        }

        var name = path[Folder.Length..].TrimStart(Path.DirectorySeparatorChar);
        return wish.IsRecursive || !name.Contains(Path.DirectorySeparatorChar) ? name : null;
    }
}
