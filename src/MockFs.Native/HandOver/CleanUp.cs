using MockFs.Children;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// Removes the trees that a run has handed over, as its <see cref="Notes"/> list them. It follows
/// no link. It leaves alone an entry that has taken the name of a noted one, was there before the
/// run, came after it, or was written on purpose.
/// </summary>
internal sealed class CleanUp(Notes notes)
{
    private bool hasFailed;

    /// <summary>False if something that should go is still there.</summary>
    public bool TryRun()
    {
        OwnWork.Run(() =>
        {
            foreach (var (path, identity) in notes.Made)
            {
                if (
                    Path.IsPathFullyQualified(path)
                    && Disk.Host.Look(path) is { } real
                    && Identity.Of(real) == identity
                )
                {
                    Remove(path, real, real.Id.Device);
                }
            }
        });
        return !hasFailed;
    }

    /// <summary>Returns whether it is gone.</summary>
    private bool Remove(string path, DiskEntry real, long device)
    {
        var hasOtherName = real is { IsDirectory: false, Links: > 1 };
        var isOlder = Identity.WasThereBefore(real, notes.Start) && !hasOtherName;
        var isMountPoint = real.IsDirectory && real.Id.Device != device;
        var isLater =
            real.Id.Kind == EntryKind.File && real.ChangeTime > notes.End && !hasOtherName;
        if (isOlder || isMountPoint || isLater || notes.Kept.Contains(path))
        {
            return false;
        }

        try
        {
            return real.IsDirectory ? RemoveFolder(path, device) : RemoveName(path, real);
        }
        catch (Exception exception) when (OwnWork.IsDiskError(exception))
        {
            hasFailed = true;
            return false;
        }
    }

    private bool RemoveFolder(string path, long device)
    {
        RealTree.Unlock(new DirectoryInfo(path));
        var isEmpty = true;
        foreach (var (name, _) in Disk.Host.List(path) ?? [])
        {
            var inner = Path.Join(path, name);
            if (Disk.Host.Look(inner) is { } real)
            {
                isEmpty &= Remove(inner, real, device);
            }
        }

        if (isEmpty)
        {
            Directory.Delete(path);
        }

        return isEmpty;
    }

    private bool RemoveName(string path, DiskEntry real)
    {
        if (real.IsDirectoryLink)
        {
            Directory.Delete(path);
            return true;
        }

        // An attribute is shared by all of a file's names.
        if (!Identity.WasThereBefore(real, notes.Start))
        {
            RealTree.Unlock(new FileInfo(path));
        }

        File.Delete(path);
        return true;
    }
}
