namespace MockFs.Routing;

/// <summary>
/// Tells a watcher under the suite's overlay what other processes do in its folder, on Windows and
/// macOS. Both watch a whole tree cheaply, so a folder that only memory has is watched from above.
/// </summary>
internal sealed class DiskWatcher : IDisposable
{
    private const int LargestBuffer = 64 * 1024;

    private readonly Mount mount;
    private readonly string folder;
    private readonly bool isRecursive;
    private readonly Action<WatcherChangeTypes, string, string?> report;
    private readonly FileSystemWatcher watcher;

    /// <param name="mount">The overlay's mount.</param>
    /// <param name="folder">A full path.</param>
    /// <param name="isRecursive">Whether subfolders count.</param>
    /// <param name="filters">The changes of interest.</param>
    /// <param name="report">Gets the change, the path from the folder, and for a rename the old one.</param>
    /// <param name="fail">Is told if events have been lost.</param>
    public DiskWatcher(
        Mount mount,
        string folder,
        bool isRecursive,
        NotifyFilters filters,
        Action<WatcherChangeTypes, string, string?> report,
        Action<Exception> fail
    )
    {
        this.mount = mount;
        this.folder = folder;
        this.isRecursive = isRecursive;
        this.report = report;
        var top = folder;
        while (!RealDisk.HasDirectory(top) && Path.GetDirectoryName(top) is { } parent)
        {
            top = parent;
        }

        using var bypass = Flow.Enter(null);
        watcher = RealDisk.Run(() => new FileSystemWatcher(top));
        watcher.IncludeSubdirectories = isRecursive || top != folder;
        watcher.NotifyFilter = filters;
        watcher.InternalBufferSize = LargestBuffer;
        watcher.Created += OnRealChange;
        watcher.Changed += OnRealChange;
        watcher.Deleted += OnRealChange;
        watcher.Renamed += OnRealChange;
        watcher.Error += (_, error) => fail(error.GetException());
        RealDisk.Run(() => watcher.EnableRaisingEvents = true);
    }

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
            && mount.OwnershipOf(change.FullPath) == Ownership.Entry;
        var isDeletedAgain =
            change.ChangeType == WatcherChangeTypes.Deleted
            && mount.Overlay!.HasDeleted(change.FullPath);
        if ((name ?? oldName) is { } subject && !isMadeAgain && !isDeletedAgain)
        {
            mount.Overlay!.NoteRealChange(Path.Join(folder, subject));
            report(type, subject, type == WatcherChangeTypes.Renamed ? oldName : null);
        }
    }

    /// <summary>A path from the watched folder. Null if the watcher does not cover it.</summary>
    private string? NameOf(string? path)
    {
        if (
            path is null
            || path.Length <= folder.Length
            || !Mount.IsWithin(path, folder, Mount.DiskComparison)
        )
        {
            return null;
        }

        var name = path[folder.Length..].TrimStart(Path.DirectorySeparatorChar);
        return isRecursive || !name.Contains(Path.DirectorySeparatorChar) ? name : null;
    }
}
