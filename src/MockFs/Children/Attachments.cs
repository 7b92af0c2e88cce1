using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Children;

/// <summary>
/// Gives a test framework a real path for a file that a test attaches to its result. An attachment
/// is only a path, which the runner reads later, often from another process.
/// </summary>
internal static class Attachments
{
    /// <summary>The real path to attach: a copy in a fresh temp folder, if the file is a mock's own. The runner needs it after the process has ended.</summary>
    public static string? ToReal(string? path)
    {
        if (
            Router.Active is not { } mount
            || string.IsNullOrWhiteSpace(path)
            || path.Contains('\0')
        )
        {
            return path;
        }

        var fullPath = mount.GetFullPath(path);

        // A file that MockFs.Native has put on the disk is removed before the runner reads it.
        var isOwn =
            mount.OwnershipOf(fullPath) == Ownership.Entry
            || mount.HandOver?.IsShared(fullPath) == true;
        if (mount.PassesThrough(fullPath) || !isOwn || !File.Exists(fullPath))
        {
            return RealDisk.Has(fullPath) ? fullPath : path;
        }

        using var source = Disk.OpenStream(fullPath);
        return OwnFiles.SaveInTemp(source, "mockfs-attachment-", Path.GetFileName(fullPath));
    }
}
