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

    /// <summary>The <see cref="names"/> of every folder that is lent now, by any mock.</summary>
    private static ImmutableArray<string> allNames = [];

    private readonly Mount mount;
    private readonly string pathInMock;

    /// <summary>The real folder's path, as given and with its links followed.</summary>
    private readonly string[] names;
    private readonly Loan loan;
    private readonly Timer timer;
    private int isDisposed;

    internal LentFolder(Mount mount, DirectoryNode node, string directory)
    {
        this.mount = mount;
        pathInMock = System.IO.Path.TrimEndingDirectorySeparator(directory);
        Path = RealDisk.Run(() => Directory.CreateTempSubdirectory("mockfs-lent-").FullName);
        names = Links.WithRealNames([Path]);
        try
        {
            // A pool of connections may be all that keeps a database open in memory.
            mount.Release();
            var written = DiskWriter.Save(mount.Volume, node, Path);
            var changes = new FolderChanges(mount.Volume, node, Path, written);
            loan = new Loan(mount, Path, changes, Suite.Disk.Host.Look(Path)!.Birth);
            loan.Begin();
        }
        catch
        {
            Remove();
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
                $"MockFs cannot bring the changes in '{Path}' back to '{pathInMock}', and has left that folder as it is. {exception.Message}",
                exception
            );
        }

        Remove();
        ImmutableInterlocked.Update(ref allNames, all => all.RemoveRange(names));
        lock (mount.Volume.Gate)
        {
            mount.Passthrough = [.. mount.Passthrough.Except(names)];
        }
    }

    /// <summary>Whether a full path is in the real folder of any mock's loan.</summary>
    internal static bool IsInAny(string path) =>
        !allNames.IsEmpty && SystemPlaces.IsAnyOf(Links.Follow(path, Intent.Write), [.. allNames]);

    /// <summary>
    /// A watcher hears only of changes to the mock's own copy, so while there is one, the real
    /// folder's changes are brought in.
    /// </summary>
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

    private void Remove() => RealDisk.Run(() => RealTree.Delete(Path));
}
