using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// All that the overlay knows of the disk: the tree of <see cref="Shadow"/>s. It does no I/O. A
/// <see cref="Walk"/> brings it what the disk says, with the volume's lock held.
/// </summary>
internal sealed class Shadows(Volume volume, Filter filter)
{
    private readonly Dictionary<string, Shadow> roots = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<FileId, Original> byId = [];
    private readonly Dictionary<Node, Original> byNode = [];

    public IEnumerable<Shadow> Roots => roots.Values;

    public Shadow? FindRoot(string name) => roots.GetValueOrDefault(name);

    public Original? Of(FileId id) => byId.GetValueOrDefault(id);

    public Original? Of(Node node) => node.IsMirror ? byNode.GetValueOrDefault(node) : null;

    /// <summary>Null for an entry that the tests have made or moved there.</summary>
    public Shadow? Of(Entry entry)
    {
        foreach (var shadow in Of(entry.Node)?.Shadows ?? [])
        {
            if (shadow.Entry == entry && shadow.IsInPlace)
            {
                return shadow;
            }
        }

        return null;
    }

    /// <summary>The real name that an entry has, or has taken the place of.</summary>
    public Shadow? Under(Entry entry) =>
        entry.Parent is { } parent ? Of(parent.Entry)?.Find(entry.Name) : null;

    public Shadow AddRoot(string name, DiskEntry real)
    {
        if (FindRoot(name) is not { } root)
        {
            var node = volume.AddRoot(name, Describe(real), isOriginal: false);
            root = Add(null, node.Entry, Register(node, name, real));
            roots[name] = root;
        }

        return root;
    }

    /// <summary>
    /// The one place that asks "is this still the disk's?". Afterwards the volume has under that
    /// name what the tests should see, unless both sides have changed it.
    /// </summary>
    /// <param name="folder">A folder that is in place.</param>
    /// <param name="name">A name in it.</param>
    /// <param name="real">What the disk has there now.</param>
    public Conflict? Reconcile(Shadow folder, string name, DiskEntry? real)
    {
        var entry = folder.Directory.Find(name);
        if (folder.Find(name) is { } shadow)
        {
            if (real is not null && real.MayBe(shadow.Original.Seen))
            {
                return Refresh(shadow, entry, real);
            }

            if (entry is not null && (!shadow.IsInPlace || shadow.HoldsTestsFiles))
            {
                return Conflict.Removed(shadow.Path);
            }

            Discard(shadow);
            entry = null;
        }

        if (real is null)
        {
            return null;
        }

        if (entry is null)
        {
            return Fetch(folder, name, real);
        }

        if (entry.Node is not DirectoryNode made || !real.IsDirectory)
        {
            return Conflict.MadeTwice(Path.Join(folder.Path, name));
        }

        Merge(folder, made, real);
        return null;
    }

    /// <summary>
    /// Forgets what memory has under a name, and what it knows of the disk's entry there, so that
    /// the tests see the disk's entry again.
    /// </summary>
    public void GiveUp(Shadow folder, string name, DiskEntry? real)
    {
        if (folder.Find(name) is { } shadow)
        {
            Discard(shadow);
        }

        if (real is not null && Of(real.Id) is { } original)
        {
            Forget(original);
        }

        if (folder.Directory.Find(name) is { } entry)
        {
            volume.Detach(entry);
        }
    }

    /// <summary>A folder of the tests' has been written to the disk. Its node stands for the real one from now on.</summary>
    public Shadow Adopt(Shadow folder, Entry entry, DiskEntry real) =>
        Add(folder, entry, Register(entry.Node, Path.Join(folder.Path, entry.Name), real));

    /// <summary>Call it after a call that may have changed a shadow. One that holds nothing of the tests' is let go of.</summary>
    public void Settle(Shadow shadow)
    {
        if (!IsKept(shadow))
        {
            return;
        }

        if (!shadow.IsInPlace)
        {
            shadow.Original.MarkChanged();
            filter.NoteHidden(shadow.Name, shadow.Entry.Node.Kind);
            FreeIfDeleted(shadow.Original);
        }

        var step = shadow;
        while (step.IsIdle && step.Entry.Node != volume.CurrentDirectory)
        {
            Discard(step);
            step = step.Parent!;
        }
    }

    /// <summary>Call it after a handle has been closed.</summary>
    public void Settle(Original original)
    {
        foreach (var shadow in original.Shadows.ToArray())
        {
            Settle(shadow);
        }

        ForgetIfUnused(original);
    }

    private static bool IsKept(Shadow shadow) => shadow.Original.Shadows.Contains(shadow);

    private static Blueprint Describe(DiskEntry real) =>
        new(real.Id.Kind ?? EntryKind.File)
        {
            Metadata = real.Metadata,
            LinkTarget = real.LinkTarget,
            IsDirectoryLink = real.IsDirectoryLink,
        };

    /// <summary>
    /// Frees the bytes of a deleted file, unless the real file may have another name, under which
    /// they are still needed.
    /// </summary>
    private static void FreeIfDeleted(Original original)
    {
        if (original is { Seen.Links: 1, Node: FileNode { Links: 0, Opens: null } file })
        {
            file.Content = new Content();
        }
    }

    /// <summary>The disk still has the same file or folder there, though perhaps in another version.</summary>
    private Conflict? Refresh(Shadow shadow, Entry? entry, DiskEntry real)
    {
        var original = shadow.Original;
        if (real.IsDirectory && !shadow.IsInPlace && entry?.Node is DirectoryNode)
        {
            byNode.Remove(original.Node);
            shadow.HandTo(entry);
            Index(original);
        }

        if (real.IsDirectory && !shadow.IsInPlace)
        {
            var hasSameMode = real.Metadata.Mode == original.Seen.Metadata.Mode;
            return hasSameMode ? null : Conflict.Changed(shadow.Path);
        }

        if (!real.IsDirectory && real.IsSameVersion(original.Seen))
        {
            return null;
        }

        if (
            !real.IsDirectory
            && (shadow.HasChanges || original.Node is FileNode { Mapping: not null })
        )
        {
            return Conflict.Changed(shadow.Path);
        }

        if (real.LinkTarget != original.Seen.LinkTarget)
        {
            Discard(shadow);
            return Fetch(shadow.Parent!, shadow.Name, real);
        }

        original.CatchUp(volume, real);
        return null;
    }

    /// <summary>Gives a real entry a node. A file that has one under another name shares that.</summary>
    private Conflict? Fetch(Shadow folder, string name, DiskEntry real)
    {
        var path = Path.Join(folder.Path, name);
        var original = Of(real.Id) is { } known && known.Seen.SurelyIs(real) ? known : null;
        var isHardLink = !real.IsDirectory && real.Links != 1 && real.IsSameVersion(original?.Seen);
        if (original is not null && !isHardLink && HasChanges(original))
        {
            return Conflict.Moved(path, original.Path);
        }

        if (original is null || real.IsDirectory)
        {
            original = Register(volume.Build(Describe(real), volume.MainDrive), path, real);
            original.ShowDisksBytes();
        }
        else if (!isHardLink)
        {
            original.Path = path;
            original.CatchUp(volume, real);
            original.ShowDisksBytes();
        }

        var entry = new Entry(name, original.Node);
        folder.Directory.Add(entry);
        filter.Named(entry);
        Add(folder, entry, original);
        return null;

        static bool HasChanges(Original original) =>
            original.IsChanged || original.Shadows.Exists(shadow => shadow.HasChanges);
    }

    /// <summary>Another process has made a folder that the tests had made already, as it must to put a file in it.</summary>
    private void Merge(Shadow folder, DirectoryNode made, DiskEntry real)
    {
        var plainMode = Metadata.DirectoryMode & ~volume.Settings.Umask;
        var empty = real with
        {
            Metadata = real.Metadata with { WriteTime = null, Mode = plainMode },
        };
        var original = Register(made, Path.Join(folder.Path, made.Entry.Name), empty);
        original.HandTo(made);
        original.CatchUp(volume, real);
        Add(folder, made.Entry, original);
    }

    private Original Register(Node node, string path, DiskEntry real)
    {
        var original = new Original(node, path, real);
        if (!byId.ContainsKey(real.Id))
        {
            filter.AddInode(real.Id.Inode);
        }

        byId[real.Id] = original;
        Index(original);
        return original;
    }

    private void Index(Original original)
    {
        original.Node.IsMirror = true;
        byNode[original.Node] = original;
    }

    private Shadow Add(Shadow? folder, Entry entry, Original original)
    {
        var shadow = new Shadow(folder, entry, original);
        folder?.Add(shadow, volume.NameComparer);
        original.Shadows.Add(shadow);
        filter.AddName(shadow.Name);
        return shadow;
    }

    /// <summary>
    /// Leaves a name to the disk again. An original that the tests have changed is remembered
    /// without its name, in case another process has only moved it.
    /// </summary>
    private void Discard(Shadow shadow)
    {
        var original = shadow.Original;
        if (shadow.HasChanges)
        {
            original.MarkChanged();
        }

        foreach (var child in shadow.Children.ToArray())
        {
            Discard(child);
        }

        if (shadow.IsInPlace)
        {
            volume.Detach(shadow.Entry);
        }

        shadow.Parent!.Remove(shadow);
        original.Shadows.Remove(shadow);
        filter.RemoveName(shadow.Name);
        ForgetIfUnused(original);
    }

    private void ForgetIfUnused(Original original)
    {
        if (original is { Shadows.Count: 0, IsChanged: false, Node.Opens: null })
        {
            Forget(original);
        }
    }

    private void Forget(Original original)
    {
        if (original.Shadows.Count > 0)
        {
            return;
        }

        if (Of(original.Node) == original)
        {
            byNode.Remove(original.Node);
        }

        if (Of(original.Seen.Id) == original)
        {
            byId.Remove(original.Seen.Id);
            filter.RemoveInode(original.Seen.Id.Inode);
        }
    }
}
