using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// A real file, link or folder, and the node that stands for it in memory. Its hard links share
/// one. Each name by which it was found is a <see cref="Shadow"/>. The volume's lock guards it.
/// </summary>
internal sealed class Original
{
    /// <summary>The node's change time when it last took over the disk's version.</summary>
    private long changeTime;
    private bool wasChanged;

    public Original(Node node, string path, DiskEntry seen)
    {
        Node = node;
        Path = path;
        Seen = seen;
        node.Metadata.ChangeTime = seen.ChangeTime;
        changeTime = seen.ChangeTime;
    }

    public Node Node { get; private set; }

    /// <summary>Where it was last found.</summary>
    public string Path { get; set; }

    /// <summary>The disk's version that memory's began from. Any other is another process's doing.</summary>
    public DiskEntry Seen { get; private set; }

    public List<Shadow> Shadows { get; } = [];

    /// <summary>Whether memory's version has ever differed from the disk's. Every change to a node moves its change time.</summary>
    public bool IsChanged
    {
        get
        {
            wasChanged |= Node.Metadata.ChangeTime != changeTime;
            return wasChanged;
        }
    }

    /// <summary>Whether a call may change it. From then on no handle reads the real file.</summary>
    public bool IsTaken { get; set; }

    /// <summary>How many real locks the overlay holds on it, or is about to take.</summary>
    public int OwnLocks { get; set; }

    /// <summary>A folder that the tests made, and that the disk happens to have too.</summary>
    public bool IsMade { get; private set; }

    /// <summary>Whether it is a file whose bytes have not been loaded.</summary>
    public bool IsOnlyOnDisk { get; private set; }

    public void MarkChanged() => wasChanged = true;

    /// <summary>Lets a folder that the tests made stand for this one from now on.</summary>
    public void HandTo(DirectoryNode made)
    {
        Node = made;
        IsMade = true;
        MarkChanged();
    }

    /// <summary>
    /// Takes over what another process has changed. Each of the tests' calls looks at the disk
    /// first, so such a change is later than any of theirs, and wins.
    /// </summary>
    public void CatchUp(Volume volume, DiskEntry now)
    {
        if (now == Seen)
        {
            return;
        }

        wasChanged = IsChanged;
        var old = Seen.Metadata;
        var fresh = now.Metadata;
        volume.Apply(
            Node,
            new()
            {
                Mode = IfNew(old.Mode, fresh.Mode),
                Attributes = IfNew(old.Attributes, fresh.Attributes),
                UserId = IfNew(old.UserId, fresh.UserId),
                GroupId = IfNew(old.GroupId, fresh.GroupId),
                CreationTime = IsMade ? null : IfNew(old.CreationTime, fresh.CreationTime),
                WriteTime = IfNew(old.WriteTime, fresh.WriteTime),
                // The overlay's own reading moves this one too.
                AccessTime = wasChanged ? null : fresh.AccessTime,
            }
        );
        changeTime = Math.Max(Node.Metadata.ChangeTime, now.ChangeTime);
        Node.Metadata.ChangeTime = changeTime;
        var hasOtherBytes = !now.IsSameVersion(Seen);
        Seen = now;
        if (hasOtherBytes)
        {
            ShowDisksBytes();
        }
    }

    public void ShowDisksBytes()
    {
        if (Node is FileNode file && Seen.Id.Kind == EntryKind.File)
        {
            file.Content = Content.Of(new DiskBytes(Path, Seen), Seen.Length);
            IsOnlyOnDisk = true;
            Volume.Charge(file, 0);
        }
    }

    /// <summary>Puts a copy of the disk's bytes in their place, unless the file has changed since <paramref name="version"/>.</summary>
    public void Fill(DiskEntry version, Content copy)
    {
        if (Node is FileNode file && !IsChanged && version.IsSameVersion(Seen))
        {
            file.Content = copy;
            Volume.Charge(file, copy.Stored);
            IsOnlyOnDisk = false;
        }
    }

    private static T? IfNew<T>(T? old, T? fresh)
        where T : struct => Nullable.Equals(old, fresh) ? null : fresh;
}
