namespace MockFs.Children;

/// <summary>
/// Gets past the modes and attributes that a test or a child has left on real entries, so that a
/// loan or MockFs.Native can list and remove them. Call it on the real disk.
/// </summary>
internal static class RealTree
{
    public const UnixFileMode OwnerAll =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>Lets the owner list or delete an entry. A link's target is left alone.</summary>
    public static void Unlock(FileSystemInfo item)
    {
        if (item.LinkTarget is not null)
        {
            return;
        }

        if (OperatingSystem.IsWindows())
        {
            item.Attributes &= ~FileAttributes.ReadOnly;
        }
        else if (item is DirectoryInfo && (item.UnixFileMode & OwnerAll) != OwnerAll)
        {
            item.UnixFileMode |= OwnerAll;
        }
    }

    /// <summary>Deletes a folder and all that is in it. No link is followed.</summary>
    public static void Delete(string folder)
    {
        var pending = new Stack<FileSystemInfo>([new DirectoryInfo(folder)]);
        while (pending.TryPop(out var item))
        {
            Unlock(item);
            if (item is DirectoryInfo { LinkTarget: null } directory)
            {
                foreach (var inner in directory.GetFileSystemInfos())
                {
                    pending.Push(inner);
                }
            }
        }

        Directory.Delete(folder, recursive: true);
    }
}
