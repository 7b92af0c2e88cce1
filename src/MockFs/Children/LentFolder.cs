using System.Collections.Immutable;
using MockFs.Children;
using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs;

/// <summary>A real folder that stands for one of a mock's directories, so that the test shares it with a child process or a native library. Thread-safe.</summary>
/// <example><code>
/// using (var lent = fs.Lend("repo"))
/// {
///     Process.Start("git", ["init", lent.Path]).WaitForExit();
/// }
/// </code></example>
public sealed class LentFolder : IDisposable
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(50);
    private static ImmutableArray<string> allNames = [];

    private readonly Mount mount;
    private readonly string directory;
    private readonly string[] names;
    private readonly Loan loan;
    private readonly Timer timer;
    private int isDisposed;

    internal LentFolder(Mount mount, DirectoryNode node, string directory)
    {
        this.mount = mount;
        this.directory = System.IO.Path.TrimEndingDirectorySeparator(directory);
        Path = RealDisk.Run(() => Directory.CreateTempSubdirectory("mockfs-lent-").FullName);
        names = Links.WithRealNames([Path]);
        try
        {
            // A pool of connections may be all that keeps a database open in memory.
            mount.Release();
            var changes = new FolderChanges(
                mount.Volume,
                node,
                Path,
                DiskWriter.Save(mount.Volume, node, Path)
            );
            loan = new Loan(mount, Path, changes, Suite.Disk.Host.Look(Path)!.Birth);
            loan.Begin();
        }
        catch
        {
            RealDisk.Run(Remove);
            throw;
        }

        lock (mount.Volume.Gate)
        {
            mount.Passthrough = [.. mount.Passthrough, .. names];
        }

        ImmutableInterlocked.Update(ref allNames, all => all.AddRange(names));
        timer = new Timer(_ => TellWatchers(), null, BetweenLooks, BetweenLooks);
    }

    /// <summary>The real folder's full path. It passes through the mock.</summary>
    public string Path { get; }

    /// <summary>Brings what has changed in the folder back into the mock, then removes the folder. No link is followed.</summary>
    /// <exception cref="IOException">The changes do not fit back. The mock is as it was, and the folder is kept.</exception>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref isDisposed, 1) == 1)
        {
            return;
        }

        timer.Dispose();
        mount.Release();
        try
        {
            lock (mount.Volume.Gate)
            {
                loan.End();
                loan.BringBack();
            }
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
        ImmutableInterlocked.Update(ref allNames, all => all.RemoveRange(names));
        lock (mount.Volume.Gate)
        {
            mount.Passthrough = [.. mount.Passthrough.Except(names)];
        }
    }

    /// <summary>Whether a full path is in the real folder of any mock's loan.</summary>
    internal static bool IsInAny(string path) =>
        !allNames.IsEmpty && SystemPlaces.IsAnyOf(Links.Follow(path, Intent.Write), [.. allNames]);

    /// <summary>A watcher hears only of the mock's own copy.</summary>
    private void TellWatchers()
    {
        try
        {
            if (mount.Volume.Watchers.CatchUp())
            {
                loan.Sync();
            }
        }
        catch (Exception)
        {
            // A child may be in the middle of a change. If the trouble lasts, Dispose reports it.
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
