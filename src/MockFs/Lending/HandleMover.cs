using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>
/// Moves the handles on a file in memory to its copy on the disk, for a <see cref="Departure"/>.
/// </summary>
internal sealed class HandleMover
{
    private readonly Dictionary<OpenFile, (nint Handle, object Owner)> byFile = [];
    private readonly FileShare moreSharing;

    /// <param name="volume">The volume.</param>
    /// <param name="moreSharing">What the real handles share on Windows, beyond what they did in memory.</param>
    public HandleMover(Volume volume, FileShare moreSharing)
    {
        this.moreSharing = moreSharing;
        if (volume.OpenFiles.Count == 0)
        {
            return;
        }

        foreach (var (handle, owner) in Handles.List())
        {
            if (Handles.FileOf(owner) is { } file && file.Volume == volume)
            {
                byFile[file] = (handle, owner);
            }
        }
    }

    /// <summary>A memory-mapped view and a SQLite connection use the file with no handle that could be replaced.</summary>
    public bool CanMove(Node node) => OpensOf(node).TrueForAll(byFile.ContainsKey);

    /// <summary>Moves all of a file's handles, or none. Returns null if the real file could not be opened.</summary>
    /// <param name="node">A file that <see cref="CanMove"/>.</param>
    /// <param name="path">Its real copy.</param>
    public List<(nint Handle, MovedHandle Moved)>? Move(Node node, string path)
    {
        var files = OpensOf(node);
        var copies = files.ConvertAll(file => OpenLike(file, path));
        if (copies.Contains(null))
        {
            foreach (var copy in copies)
            {
                copy?.Close();
            }

            return null;
        }

        List<(nint, MovedHandle)> moved = [];
        foreach (var (file, copy) in files.Zip(copies))
        {
            var (handle, owner) = byFile[file];
            if (!Handles.TryReplace(handle, owner, copy!))
            {
                // Another thread is closing it.
                copy!.Close();
                continue;
            }

            file.Options &= ~OpenOptions.DeleteOnClose;
            file.Volume.Close(file);
            moved.Add((handle, copy!));
        }

        return moved;
    }

    private static List<OpenFile> OpensOf(Node node)
    {
        List<OpenFile> files = [];
        for (var file = node.Opens?.First; file is not null; file = file.Next)
        {
            // A handle that stands for another process's has no number, and does nothing but hold its lock.
            if (!file.IsForeign)
            {
                files.Add(file);
            }
        }

        return files;
    }

    private MovedHandle? OpenLike(OpenFile file, string path) =>
        byFile[file].Owner is Windows.FileHandle handle
            ? Windows.MovedFile.Like(handle, path, moreSharing)
            : Unix.MovedFile.Like(file, path);
}
