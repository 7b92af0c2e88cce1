using MockFs.Suite;

namespace MockFs.Children;

/// <summary>
/// The directories of a lent folder whose modes would keep one sync from listing them or writing to them. It opens them to their
/// owner only as far as the sync needs, and shuts them again, or the next sync would take the new modes for a child's change.
/// Call it on the real disk.
/// </summary>
internal sealed class ShutDirectories
{
    private const UnixFileMode ListBits = UnixFileMode.UserRead | UnixFileMode.UserExecute;

    /// <summary>Parents first, each as it was found.</summary>
    private readonly List<(string Path, DiskEntry Found)> shut = [];

    /// <summary>Call it before a directory is listed.</summary>
    public void OpenToList(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            RealTree.Unlock(new DirectoryInfo(path));
            return;
        }

        if (
            Disk.Host.Look(path) is not { IsDirectory: true } found
            || Has(found, RealTree.OwnerAll)
        )
        {
            return;
        }

        shut.Add((path, found));
        if (!Has(found, ListBits))
        {
            RealTree.Unlock(new DirectoryInfo(path));
        }
    }

    /// <summary>Call it after the listing, if anything is to be written.</summary>
    public void OpenToWrite()
    {
        foreach (var (path, found) in shut)
        {
            if (LookAgain(path, found) is not null)
            {
                RealTree.Unlock(new DirectoryInfo(path));
            }
        }
    }

    /// <summary>Leaves alone the directories that the sync has removed, or has given another mode.</summary>
    public void Forget(Predicate<string> isChanged) =>
        shut.RemoveAll(directory => isChanged(directory.Path));

    /// <summary>Gives each directory its mode back, unless a child has changed that meanwhile.</summary>
    public void ShutAgain()
    {
        foreach (var (path, found) in Enumerable.Reverse(shut))
        {
            var mode = found.Metadata.Mode!.Value;
            var isAsOpened = LookAgain(path, found)?.Metadata.Mode == (mode | RealTree.OwnerAll);
            if (isAsOpened && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, mode);
            }
        }
    }

    private static bool Has(DiskEntry directory, UnixFileMode bits) =>
        (directory.Metadata.Mode & bits) == bits;

    /// <summary>Null if the path leads to another entry by now, as it may through a link that leaves the folder.</summary>
    private static DiskEntry? LookAgain(string path, DiskEntry found) =>
        Disk.Host.Look(path) is { } now && now.Id == found.Id ? now : null;
}
