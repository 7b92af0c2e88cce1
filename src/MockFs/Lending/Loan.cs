using System.Runtime.ExceptionServices;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>
/// One lent directory and its real folder. The directory has one owner at a time: the disk from <see cref="Depart"/>, and memory
/// from <see cref="Return"/>. Both run alone. In between, its nodes only remember what was lent, and no call is answered from them.
/// </summary>
internal sealed class Loan : ILoan
{
    private readonly Mount mount;
    private readonly Volume volume;
    private readonly LentHandles handles;

    public Loan(Mount mount, DirectoryNode directory)
    {
        this.mount = mount;
        volume = mount.Volume;
        handles = new(mount);
        Nodes = new(volume);
        Directory = directory;
        LastPath = directory.Entry.GetPath();
        var name = $"mockfs-lent-{Path.GetRandomFileName()[..8]}";
        var temp = KnownFolders.Temp;
        Tree = new(Path.Join(Links.Follow(temp, Intent.Read), name));
        ShownFolder = Path.Join(temp, name);
    }

    public OwnTree Tree { get; }

    /// <summary>The real folder's path as the temp directory is spelled, which may be with a link.</summary>
    public string ShownFolder { get; }

    public LentNodes Nodes { get; }

    public LentBytes Bytes { get; } = new();

    public DirectoryNode Directory { get; private set; }

    /// <summary>The directory's path in the mock, or the one that it had last.</summary>
    public string LastPath { get; private set; }

    /// <summary>The directory's path in the mock. Null while the disk does not have it, as after it has been deleted.</summary>
    public string? Top
    {
        get
        {
            lock (volume.Gate)
            {
                return Directory.LentTo is not null && IsInMock(Directory)
                    ? LastPath = Directory.Entry.GetPath()
                    : null;
            }
        }
    }

    /// <summary>What has a file open in a way that cannot come back to memory, in words.</summary>
    public string? Obstacle =>
        (Bytes.OpenDatabase, handles.MappedPath) switch
        {
            ({ } database, _) => $"A SQLite connection to '{database}' is still open",
            (_, { } mapped) => $"The memory-mapped file '{mapped}' is still open",
            _ when OpenWriters.FindOfOtherProcess(Tree) is { } file =>
                $"A child process is still writing '{file}'",
            _ => null,
        };

    public Mount Mount => mount;

    public void Track(nint handle, MovedHandle moved)
    {
        moved.Loan = this;
        handles.Add(handle, moved);
    }

    public IDisposable TrackDatabase(string realPath) =>
        Bytes.TrackDatabase(Links.Follow(realPath, Intent.Read));

    public void NoteChange() => Tree.Ledger.ShowLife();

    /// <summary>Holds a lent file on the disk too. False if someone is in the way.</summary>
    public bool TryLock(OpenFile foreign) =>
        foreign.Entry.Parent is not { } parent
        || Directory.LentTo is null
        || !foreign.Entry.IsBelow(Directory)
        || handles.TryLock(foreign, Path.Join(parent.FindRealPath(), foreign.Entry.Name));

    public void Unlock(OpenFile foreign) => handles.Unlock(foreign);

    /// <summary>The directory that is to go to the disk next: this one, or another that has been made in its place.</summary>
    public DirectoryNode? FindSuccessor()
    {
        lock (volume.Gate)
        {
            if (IsInMock(Directory))
            {
                return Directory;
            }

            var error = volume.Find(LastPath, Follow.Never, out var entry, asOwner: true);
            return error == Error.None ? entry.Node as DirectoryNode : null;
        }
    }

    /// <summary>Moves a directory's entries into the real folder: all of them, or none.</summary>
    /// <param name="directory">The directory.</param>
    /// <param name="computed">What the functions of its computed files have returned, as far as they have been run.</param>
    public void Depart(DirectoryNode directory, Dictionary<Node, Content> computed)
    {
        var items = TreeItem
            .Below(volume, directory, Tree.Folder)
            .ConvertAll(item => item.Computed(computed.GetValueOrDefault(item.Node)));
        lock (volume.Gate)
        {
            // On Windows a lent file must stay readable, or its changes could not be brought back.
            var departure = new Departure(volume, FileShare.Read);
            if (items.Find(item => !departure.CanGo(item.Entry)) is { } held)
            {
                throw new IOException(
                    $"MockFs cannot lend '{directory.Entry.GetPath()}': '{held.Entry.GetPath()}' is open in a SQLite connection or a memory-mapped file, "
                        + "which cannot follow it to the disk. Close that first, and open it again inside the loan."
                );
            }

            if (FindSplitLink(items) is { } linked)
            {
                throw new IOException(
                    $"MockFs cannot lend '{directory.Entry.GetPath()}': '{linked.Entry.GetPath()}' has a hard link outside it, and one file cannot be both in memory and on the disk. "
                        + "Lend a directory that has all of its names."
                );
            }

            Dictionary<Identity, Entry> entries = [];
            departure.Move(directory, items, (item, real) => entries[real.Identity] = item.Entry);
            departure.MovedHandles.ForEach(moved => Track(moved.Handle, moved.Owner));
            if (departure.Failure is var (_, error))
            {
                handles.MoveBack(entries);
                Empty();
                ExceptionDispatchInfo.Throw(error);
            }

            Nodes.ByIdentity = [];
            Remember(items);
            volume.SetLent(Directory, null);
            Directory = directory;
            volume.SetLent(directory, Tree.Folder);
            volume.OpenFiles.Where(file => file.IsForeign).ToList().ForEach(file => TryLock(file));
        }
    }

    /// <summary>Notes the real entries that some items have just become. Call it with the volume's lock held.</summary>
    public void Remember(List<TreeItem> items)
    {
        using (var modes = new OpenedModes())
        {
            foreach (var item in items)
            {
                if (Disk.Host.Look(item.Path) is not { } real)
                {
                    continue;
                }

                Nodes.Add(item, real);
                if (real.IsDirectory)
                {
                    modes.OpenToRead(item.Path, real);
                }
            }
        }

        Tree.Ledger.Tick();
    }

    /// <summary>Reads the real folder into the directory's nodes, for a member of the scope that needs the whole tree.</summary>
    public void Read()
    {
        lock (volume.Gate)
        {
            if (Top is null)
            {
                return;
            }

            var locked = handles.UnlockAll();
            try
            {
                using var modes = new OpenedModes();
                var tree = SurveyFolder(modes);
                tree.RemoveAll(found => found.Real.Id.Kind is null || Bytes.IsIndex(found.Path));
                new Homecoming(volume, Directory, Nodes, Bytes).Run(tree, modes);
            }
            finally
            {
                locked.ForEach(file => TryLock(file));
                NoteChange();
            }
        }
    }

    /// <summary>Moves the entries and their handles back to memory, which has the directory afterwards even if this throws.</summary>
    /// <param name="keepsFolder">Whether the real folder is only emptied, for another <see cref="Depart"/>.</param>
    /// <returns>What has become of the real entries.</returns>
    /// <exception cref="IOException">They cannot come back. The real folder is as it was.</exception>
    public TreeRemover Return(bool keepsFolder)
    {
        lock (volume.Gate)
        {
            var isOnDisk = Top is not null;
            volume.Watchers.CatchUp();
            volume.SetLent(Directory, null);
            handles.UnlockAll();
            using var modes = new OpenedModes();
            var tree = SurveyFolder(modes);
            if (tree.Find(found => found.Real.Id.Kind is null) is { } special)
            {
                throw new IOException(
                    $"'{special.Path}' is a device, pipe or socket, which a mock cannot hold."
                );
            }

            if (isOnDisk)
            {
                new Homecoming(volume, Directory, Nodes, Bytes).Run(tree, modes);
                handles.MoveBack(EntriesByIdentity());
            }
            else if (tree.Count > 1)
            {
                throw new IOException("The mock's directory has been deleted.");
            }

            var remover = new TreeRemover(Tree.Ledger.Proofs);
            remover.Remove(keepsFolder ? tree[1..] : tree, modes);
            return remover;
        }
    }

    private static TreeItem? FindSplitLink(List<TreeItem> items) =>
        items
            .Where(item => item.Node is FileNode { Links: > 1 })
            .GroupBy(item => item.Node)
            .FirstOrDefault(names => names.Count() < names.Key.Links)
            ?.First();

    private bool IsInMock(DirectoryNode directory) =>
        volume.Roots.Contains(Volume.RootAbove(directory));

    private List<Surveyed> SurveyFolder(OpenedModes modes) =>
        Survey.Of(Tree.Folder, Tree.Ledger.Proofs, modes, entersAll: true) is { Count: > 0 } tree
            ? tree
            : throw new IOException("Something has removed or replaced the folder itself.");

    private void Empty()
    {
        using var modes = new OpenedModes();
        new TreeRemover(Tree.Ledger.Proofs).Remove(SurveyFolder(modes)[1..], modes);
    }

    private Dictionary<Identity, Entry> EntriesByIdentity()
    {
        var entries = Directory
            .ListDeep()
            .DistinctBy(entry => entry.Node)
            .ToDictionary(entry => entry.Node);
        return Nodes.ByIdentity.ToDictionary(pair => pair.Key, pair => entries[pair.Value.Node]);
    }
}
