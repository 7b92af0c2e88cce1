using MockFs.Children;
using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// One hand-over, which <see cref="Scratch"/> starts: it writes entries of the overlay to the same
/// paths on the disk, and takes them out of memory. It runs alone, with the volume's lock held.
/// What cannot go stays in memory.
/// </summary>
internal sealed class Handing(Overlay overlay, Places places, Ledger ledger, string forWhom)
{
    private readonly Volume volume = overlay.Mount.Volume;
    private readonly HandleMover handles = new(overlay.Mount.Volume);
    private readonly Dictionary<Node, string> written = [];

    /// <summary>The paths that it has begun to write.</summary>
    public List<string> Tops { get; } = [];

    /// <summary>The first thing that the disk would not take.</summary>
    public (string Path, string Reason)? Failure { get; private set; }

    /// <summary>Whether a file has gone that has other names in memory, which must follow it.</summary>
    public bool HasSplitLinks => written.Keys.Any(node => node is FileNode { Links: > 0 });

    /// <summary>The paths in the scratch places at which the tests have put something that the disk never had.</summary>
    public static List<string> FindNew(Overlay overlay, Places places)
    {
        List<string> found = [];
        var pending = new Stack<Shadow>(overlay.Shadows.Roots);
        while (pending.TryPop(out var folder))
        {
            var isScratch = places.Include(folder.Path);
            if (!isScratch && !places.AreBelow(folder.Path))
            {
                continue;
            }

            foreach (var entry in folder.Directory.Known)
            {
                if (folder.Of(entry) is { Entry.Node: DirectoryNode } inner)
                {
                    pending.Push(inner);
                }
                else if (isScratch && folder.Find(entry.Name) is null)
                {
                    found.Add(Path.Join(folder.Path, entry.Name));
                }
            }
        }

        return found;
    }

    /// <summary>Hands over the entry at a path that has no link in it, if it is new and in a scratch place.</summary>
    public void Give(string path)
    {
        using var walk = overlay.WalkTo(path, Intent.Read, Reach.LinkItself);
        if (walk.Conflict is not null || !walk.HasArrived || walk.Target != path)
        {
            return;
        }

        if (
            walk is not { Folder: { } folder, End.Entry: { } entry }
            || !places.Include(folder.Path)
        )
        {
            return;
        }

        if (folder.Find(entry.Name) is null)
        {
            GiveNew(folder, entry, path);
        }
        else if (walk.End.Shadow is { Entry.Node: DirectoryNode directory } merged)
        {
            // Another process has just made the same folder.
            var inner = directory.Known.Where(child => merged.Find(child.Name) is null);
            GiveEach([.. inner.Select(child => Path.Join(path, child.Name))]);
        }
    }

    public void GiveEach(List<string> paths)
    {
        foreach (var path in paths)
        {
            Give(path);
        }
    }

    private void GiveNew(Shadow folder, Entry entry, string path)
    {
        // A watcher's folders must stay in the volume, where its watches are.
        var isWatched = volume.Watchers.CatchUp();
        Tops.Add(path);
        HashSet<Entry> gone = [];
        OwnWork.Run(() => Write(entry, path, gone, isTop: true));
        Forget(folder, entry, gone, isWatched);
        volume.Watchers.CatchUp();
        if (Mount.IsWithin(overlay.Mount.BasePath, path, Mount.DiskComparison))
        {
            overlay.Mount.BringProcessAlong();
        }
    }

    private void Write(Entry entry, string path, HashSet<Entry> gone, bool isTop)
    {
        if (entry.Node is FileNode && !CanGo(entry))
        {
            return;
        }

        try
        {
            ledger.Open();
            Create(entry.Node, path, isTop);
            gone.Add(entry);
            if (entry.Node is DirectoryNode directory)
            {
                foreach (var inner in directory.Known)
                {
                    Write(inner, Path.Join(path, inner.Name), gone, isTop: false);
                }
            }

            NewEntries.SetMetadata(path, entry.Node);
        }
        catch (Exception exception)
            when (OwnWork.IsDiskError(exception) || exception is RealDiskException)
        {
            Failure ??= (path, exception.Message);
        }
    }

    /// <summary>Whether a file can leave memory. SQLite's journal stays for as long as its database must.</summary>
    private bool CanGo(Entry file)
    {
        var database = Journals.DatabaseOf(file.Name) is { } name
            ? file.Parent!.Find(name)?.Node
            : null;
        return !file.IsDeletePending
            && handles.CanMove(file.Node)
            && (database is not FileNode || handles.CanMove(database));
    }

    private void Create(Node node, string path, bool isTop)
    {
        if (node is FileNode file && !written.ContainsKey(node))
        {
            CreateFile(file, path, isTop);
            return;
        }

        if (node is FileNode)
        {
            NewEntries.CreateHardLink(path, written[node]);
        }
        else if (node is LinkNode link)
        {
            NewEntries.CreateLink(path, link);
        }
        else
        {
            NewEntries.CreateFolder(path);
        }

        Note(path, isTop);
    }

    private void CreateFile(FileNode file, string path, bool isTop)
    {
        var stream = NewEntries.CreateFile(path);
        try
        {
            using (stream)
            {
                Note(path, isTop);
                DiskWriter.WriteContent(file.Content, stream.SafeFileHandle);
            }

            var moved = handles.Move(file, path);
            if (moved is null)
            {
                throw new IOException("It could not be opened again for its handles.");
            }

            written[file] = path;
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    private void Note(string path, bool isTop)
    {
        if (isTop && Disk.Host.Look(path) is { } real)
        {
            ledger.Add(path, real, forWhom);
        }
    }

    /// <summary>
    /// Takes what has been written out of memory. A folder's node stays for as long as it is
    /// needed, as the shadow of the real one.
    /// </summary>
    private void Forget(Shadow folder, Entry entry, HashSet<Entry> gone, bool isWatched)
    {
        if (!gone.Contains(entry))
        {
            return;
        }

        if (
            entry.Node is not DirectoryNode directory
            || Disk.Host.Look(Path.Join(folder.Path, entry.Name)) is not { IsDirectory: true } real
        )
        {
            volume.Detach(entry);
            return;
        }

        var shadow = overlay.Shadows.Adopt(folder, entry, real);
        shadow.Users++;
        foreach (var inner in directory.Known)
        {
            Forget(shadow, inner, gone, isWatched);
        }

        if (Array.Exists(directory.Known, inner => shadow.Of(inner) is null))
        {
            shadow.Original.MarkChanged();
        }

        if (!isWatched)
        {
            shadow.Users--;
        }

        overlay.Shadows.Settle(shadow);
    }
}
