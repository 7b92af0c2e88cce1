using System.Runtime.CompilerServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Children;

/// <summary>
/// The test's handles on the files of a lent directory. A <see cref="Loan"/> moves them to the real
/// folder with those files, and back with them. Except for <see cref="Add"/>, call it with the
/// volume's lock held.
/// </summary>
internal sealed class LentHandles(Mount mount)
{
    private static readonly ConditionalWeakTable<OpenFile, LateClose> Closing = [];

    private readonly Volume volume = mount.Volume;
    private readonly Dictionary<nint, MovedHandle> moved = [];

    public void Add(nint handle, MovedHandle owner)
    {
        lock (volume.Gate)
        {
            moved[handle] = owner;
        }
    }

    /// <summary>
    /// Moves the open files' handles to the real folder. False if a file is left open in memory.
    /// </summary>
    public bool TryMoveOut(DirectoryNode directory, string folder)
    {
        var mover = new HandleMover(volume) { LetsOthersRead = true };
        var entries = volume
            .OpenFiles.Select(file => file.Entry)
            .Where(entry => entry.Node is FileNode && entry.IsBelow(directory));
        var areAllMoved = true;
        foreach (var entry in entries.DistinctBy(entry => entry.Node).ToList())
        {
            var handles = mover.CanMove(entry.Node)
                ? mover.Move(entry.Node, Path.Join(folder, entry.GetPath(directory)))
                : null;
            if (handles is null)
            {
                areAllMoved = false;
                continue;
            }

            foreach (var (handle, owner) in handles)
            {
                Add(handle, owner);
            }
        }

        return areAllMoved;
    }

    public void RequireNoView()
    {
        if (StillOpen().Exists(handle => handle.Value.WasMapped))
        {
            throw new IOException(
                "A memory-mapped file in it is still open, and its later writes would be lost. Dispose that first."
            );
        }
    }

    /// <summary>Lets the mock's files answer for the handles that are still open.</summary>
    /// <param name="directory">The mock's directory, which is the same as the real folder.</param>
    /// <param name="folder">The real folder.</param>
    /// <param name="sync">Makes them the same again, for a write that was under way.</param>
    public void MoveBack(DirectoryNode directory, string folder, Action sync)
    {
        var open = StillOpen();
        if (open.Count == 0)
        {
            return;
        }

        var entries = FilesIn(directory, folder).DistinctBy(file => file.Id).ToDictionary();
        List<(OpenFile File, MovedHandle Owner)> back = [];
        foreach (var (handle, owner) in open)
        {
            // The handle of a file that has been deleted can stay as it is.
            if (
                Disk.Host.Look(owner.Real) is not { } real
                || !entries.TryGetValue(real.Id, out var entry)
            )
            {
                continue;
            }

            var options = owner.Request.Options & ~OpenOptions.TruncateLater;
            var file = volume.OpenUnchecked(entry, owner.Request with { Options = options });
            if (Handles.TryReplace(handle, owner, owner.OwnerFor(mount, file)))
            {
                back.Add((file, owner));
            }
            else
            {
                volume.Close(file);
            }
        }

        if (back.Count > 0)
        {
            sync();
        }

        foreach (var (file, owner) in back)
        {
            file.Position = owner.Position;
            CloseReal(file, owner);
        }
    }

    /// <summary>Each file below the mock's directory, with the number of its copy in the real folder.</summary>
    private static IEnumerable<(FileId Id, Entry Entry)> FilesIn(
        DirectoryNode directory,
        string folder
    )
    {
        foreach (var entry in directory.List())
        {
            var path = Path.Join(folder, entry.Name);
            if (entry.Node is DirectoryNode inner)
            {
                foreach (var file in FilesIn(inner, path))
                {
                    yield return file;
                }
            }
            else if (Disk.Host.Look(path) is { } real)
            {
                yield return (real.Id, entry);
            }
        }
    }

    /// <summary>
    /// Another thread may be about to use the real handle, whose number must not go to another file
    /// meanwhile. So on Unix it is closed only when the mock's file is collected. Windows must
    /// close it now, since it deletes no open file.
    /// </summary>
    private static void CloseReal(OpenFile file, MovedHandle owner)
    {
        if (OperatingSystem.IsWindows())
        {
            owner.Close();
        }
        else
        {
            Closing.Add(file, new(owner));
        }
    }

    private List<KeyValuePair<nint, MovedHandle>> StillOpen() =>
        [.. moved.Where(handle => Handles.Find(handle.Key) == handle.Value)];

    private sealed class LateClose(MovedHandle owner)
    {
        ~LateClose() => owner.Close();
    }
}
