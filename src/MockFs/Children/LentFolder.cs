using System.Runtime.CompilerServices;
using MockFs.Children;
using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Sources;
using MockFs.Storage;

namespace MockFs;

/// <summary>A real copy of one of a mock's directories, for a native library or a child process. Thread-safe.</summary>
/// <example><code>
/// using (var lent = fs.Lend("repo"))
/// {
///     Process.Start("git", ["init", lent.Path]).WaitForExit();
/// }
/// </code></example>
public sealed class LentFolder : IDisposable
{
    private static readonly ConditionalWeakTable<Mount, List<LentFolder>> Open = [];

    private readonly Mount mount;
    private readonly string directory;
    private readonly string identity;
    private readonly string[] names;
    private readonly FolderChanges changes;

    internal LentFolder(Mount mount, DirectoryNode node, string directory)
    {
        (this.mount, this.directory) = (
            mount,
            System.IO.Path.TrimEndingDirectorySeparator(directory)
        );
        Path = RealDisk.Run(() => Directory.CreateTempSubdirectory("mockfs-lent-").FullName);
        names = Links.WithRealNames([Path]);
        identity = RealEntry.Read(Path, followLinks: false, throughSuite: false)!.Identity;
        try
        {
            changes = new FolderChanges(
                mount.Volume,
                node,
                Path,
                DiskWriter.Save(mount.Volume, node, Path)
            );
        }
        catch
        {
            RealDisk.Run(Remove);
            throw;
        }

        lock (mount.Volume.Gate)
        {
            Open.GetOrCreateValue(mount).Add(this);
            mount.Passthrough = [.. mount.Passthrough, .. names];
        }
    }

    /// <summary>The real folder's full path. It passes through the mock.</summary>
    public string Path { get; }

    /// <summary>Brings what has changed in the folder back into the mock, then removes the folder. No link is followed.</summary>
    /// <exception cref="IOException">The changes do not fit back. The mock is as it was, and the folder is kept.</exception>
    public void Dispose()
    {
        lock (mount.Volume.Gate)
        {
            if (!Open.GetOrCreateValue(mount).Remove(this))
            {
                return;
            }
        }

        try
        {
            if (RealEntry.Read(Path, followLinks: false, throughSuite: false)?.Identity != identity)
            {
                throw new IOException("Something has removed or replaced the folder itself.");
            }

            changes.BringBack();
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException(
                $"MockFs cannot bring the changes in '{Path}' back to '{directory}', and has left that folder as it is. {exception.Message}",
                exception
            );
        }

        RealDisk.Run(Remove);
        lock (mount.Volume.Gate)
        {
            mount.Passthrough = [.. mount.Passthrough.Except(names)];
        }
    }

    /// <summary>The same place in the newest folder that stands for a directory, or null if it is not lent.</summary>
    internal static string? Find(Mount mount, string path)
    {
        lock (mount.Volume.Gate)
        {
            var lent = Open.TryGetValue(mount, out var all)
                ? all.FindLast(folder =>
                    Mount.IsWithin(path, folder.directory, mount.Volume.NameComparer.Comparison)
                )
                : null;
            return lent is null
                ? null
                : System.IO.Path.Join(lent.Path, path[lent.directory.Length..]);
        }
    }

    private void Remove()
    {
        var pending = new Stack<FileSystemInfo>([new DirectoryInfo(Path)]);
        while (pending.TryPop(out var item))
        {
            FolderChanges.Unlock(item);
            Array.ForEach(
                item is DirectoryInfo { LinkTarget: null } inner ? inner.GetFileSystemInfos() : [],
                pending.Push
            );
        }

        Directory.Delete(Path, recursive: true);
    }
}
