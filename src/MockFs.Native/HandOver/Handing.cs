using MockFs.Lending;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// One hand-over, which <see cref="Scratch"/> starts: it writes entries of the overlay to the same
/// paths on the disk, and takes them out of memory. It runs alone, with the volume's lock held.
/// What cannot go stays in memory.
/// </summary>
internal sealed class Handing(
    Overlay overlay,
    Places places,
    Ledger ledger,
    Action<string, DiskEntry> noteTop
)
{
    private readonly Volume volume = overlay.Mount.Volume;
    private readonly Departure departure = new(overlay.Mount.Volume);
    private bool hasTicked;

    /// <summary>The paths that it has begun to write.</summary>
    public List<string> Tops { get; } = [];

    /// <summary>The first thing that the disk would not take.</summary>
    public (string Path, string Reason)? Failure =>
        departure.Failure is var (path, error)
            ? (path, $"{error.Message} Make room in that folder, or point TMPDIR at another.")
            : null;

    /// <summary>Whether a file has gone that has other names in memory, which must follow it.</summary>
    public bool HasSplitLinks => departure.HasSplitLinks;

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

    /// <summary>Gives a sign of life, so that after a kill the next run knows what has been written for this one's.</summary>
    public void End(bool waitsForClock)
    {
        if (waitsForClock && departure.Gone.Count > 0)
        {
            ledger.Tick();
        }
        else
        {
            ledger.ShowLife();
        }
    }

    private void GiveNew(Shadow folder, Entry entry, string path)
    {
        // A watcher's folders must stay in the volume, where its watches are.
        var isWatched = volume.Watchers.CatchUp();
        Tops.Add(path);
        departure.Try(path, () => Write(folder.Directory, entry, path));
        Forget(folder, entry, isWatched);
        volume.Watchers.CatchUp();
        if (FullPaths.IsWithin(overlay.Mount.BasePath, path, FullPaths.Comparison))
        {
            overlay.Mount.BringProcessAlong();
        }
    }

    private void Write(DirectoryNode folder, Entry entry, string path)
    {
        if (!departure.CanGo(entry))
        {
            return;
        }

        List<TreeItem> items = [TreeItem.Of(entry, path)];
        if (entry.Node is DirectoryNode directory)
        {
            items.AddRange(TreeItem.Below(volume, directory, path));
        }

        ledger.Open();
        if (entry.Node is DirectoryNode && !hasTicked)
        {
            ledger.TickBeforeFolder();
            hasTicked = true;
        }

        departure.Move(folder, items, (item, real) =>
        {
            if (item.Entry == entry)
            {
                noteTop(path, real);
            }
            else
            {
                // A child may move it to a folder that is handed over later.
                ledger.Proofs.Vouch(real.Identity, real.Birth);
            }
        });
    }

    /// <summary>
    /// Takes what has been written out of memory. A folder's node stays for as long as it is
    /// needed, as the shadow of the real one.
    /// </summary>
    private void Forget(Shadow folder, Entry entry, bool isWatched)
    {
        if (!departure.Gone.Contains(entry))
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
            Forget(shadow, inner, isWatched);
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
