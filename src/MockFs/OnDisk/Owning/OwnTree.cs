using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>A fresh real folder of a run's, with its own <see cref="OnDisk.Ledger"/>, and the single paths below it. No path here has a link in it.</summary>
internal sealed class OwnTree
{
    /// <param name="path">Where to make it, in the temp directory.</param>
    public OwnTree(string path)
    {
        Folder = path;
        Ledger = new(Path.GetDirectoryName(path)!);
        try
        {
            Ledger.Open();
            Ledger.TickBeforeFolder();
            RealDisk.Run(() => NewEntries.CreateFolder(path));
            var real = Disk.Host.Look(path)!;
            Ledger.Add(new(path, real.Identity, real.Birth, IsTemporary: true));
        }
        catch
        {
            Ledger.End();
            throw;
        }
    }

    public string Folder { get; }

    public Ledger Ledger { get; }

    /// <summary>The entries from the folder down to a path, as far as they exist.</summary>
    /// <param name="path">The folder, or a path below it.</param>
    /// <param name="modes">Opens the run's own folders on the way, if they are shut.</param>
    public List<Surveyed> WayTo(string path, OpenedModes? modes = null)
    {
        List<Surveyed> way = [];
        var names = path[Folder.Length..]
            .Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        Surveyed? parent = null;
        foreach (var name in names.Prepend(Folder))
        {
            if (parent is { Proof: not null, Real.IsDirectory: true })
            {
                modes?.OpenToRead(parent.Path, parent.Real);
            }

            var step = Path.Join(parent?.Path, name);
            if (parent?.Real.IsDirectory == false || Disk.Host.Look(step) is not { } real)
            {
                break;
            }

            parent = new(step, real, Ledger.Proofs.Prove(step, real, parent?.Proof), parent);
            way.Add(parent);
        }

        return way;
    }

    /// <summary>Null if the run may change what is at a path. Otherwise a clause that says why not.</summary>
    /// <param name="path">The path.</param>
    /// <param name="onlyItsName">Whether the change only takes the name away, which does not show under a file's other names.</param>
    public string? FindObstacle(string path, bool onlyItsName)
    {
        var way = WayTo(path);
        var isLinked = way is [.., { Real.HasOtherNames: true } end] && end.Path == path;
        if (isLinked && way[^2].Proof is not null)
        {
            var isShared = way[^1].Proof is null || Ledger.HardLinks.LeadOutside(way[^1].Real);
            return isShared && !onlyItsName ? "it is a hard link to a real file elsewhere" : null;
        }

        return way.Find(step => step.Proof is null) is { } stranger
            ? $"'{stranger.Path}' is a real entry that something has moved or mounted there, or put in place of the folder"
            : null;
    }

    /// <summary>Writes a file in place, whatever its mode, and makes the folders that are missing.</summary>
    public void Write(string path, Content content)
    {
        using var modes = new OpenedModes();
        OpenToChange(path, modes);
        OwnFiles.MakeFolders(Path.GetDirectoryName(path)!);
        RealDisk.Run(() =>
        {
            using var file = File.OpenHandle(
                path,
                FileMode.Create,
                FileAccess.Write,
                Disk.SharesAll
            );
            NewEntries.Fill(file, content);
        });
    }

    /// <summary>Removes what the run has made at a path, if anything is there.</summary>
    public void Remove(string path, OpenedModes modes)
    {
        if (Disk.Host.Look(path) is not null)
        {
            var tree = Survey.Of(Folder, Ledger.Proofs, modes);
            tree.RemoveAll(found => !FullPaths.IsWithin(found.Path, path, FullPaths.Comparison));
            new TreeRemover(Ledger.Proofs).Remove(tree, modes);
        }
    }

    /// <summary>Opens what is at a path, or else the last folder on the way, for writing.</summary>
    /// <exception cref="IOException">It is not the run's to change.</exception>
    public void OpenToChange(string path, OpenedModes modes)
    {
        var way = WayTo(path, modes);
        var why = way.Count == 0 ? "its folder is gone" : FindObstacle(path, onlyItsName: false);
        if (why is not null)
        {
            throw new IOException($"MockFs will not change '{path}': {why}.");
        }

        modes.OpenToWrite(way[^1].Path, way[^1].Real);
    }
}
