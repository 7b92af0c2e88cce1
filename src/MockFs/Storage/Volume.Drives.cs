namespace MockFs.Storage;

// The drives, and the space that files take on them.
internal sealed partial class Volume
{
    private List<Drive>? drives;

    /// <summary>
    /// The top directories of the ejected drives. One that was ejected twice is listed twice. Null if there
    /// are none.
    /// </summary>
    private List<DirectoryNode>? ejected;

    public Drive MainDrive { get; }

    /// <summary>Whether a drive has a label or a type.</summary>
    public bool HasDescribedDrives =>
        drives?.Exists(drive => drive.Spec is not { Type: null, Label: null }) == true;

    /// <summary>The main drive, and those that are mounted.</summary>
    public IEnumerable<Drive> Drives =>
        (drives ?? [])
            .Where(drive => drive.Top!.Drive == drive && drive.Top.Links > 0)
            .Prepend(MainDrive);

    /// <summary>Sets how many bytes a file counts against its drive.</summary>
    public static void Charge(FileNode file, long bytes)
    {
        file.Drive.Used += bytes - file.Charged;
        file.Charged = bytes;
    }

    /// <summary>False only if this many bytes fit wherever they go.</summary>
    public bool MayRunOutOfSpace(long bytes) => drives is not null || MainDrive.Free < bytes;

    /// <summary>Makes a directory the top of a new drive, and moves what it holds there.</summary>
    public void Mount(DirectoryNode top, DriveSpec spec)
    {
        drives ??= [];
        var old = top.Drive;
        var drive = new Drive(drives.Count + 1, spec.Capacity ?? settings.Capacity, spec)
        {
            Top = top,
        };
        drives.Add(drive);
        var pending = new Stack<Node>([top]);
        while (pending.TryPop(out var node))
        {
            // A drive that is mounted further down keeps its nodes.
            if (node.Drive != old)
            {
                continue;
            }

            var bytes = node switch
            {
                FileNode file => file.Charged,
                DirectoryNode directory => directory.Reserved,
                _ => 0,
            };
            old.Used -= bytes;
            drive.Used += bytes;
            node.Drive = drive;
            foreach (var entry in (node as DirectoryNode)?.Known ?? [])
            {
                pending.Push(entry.Node);
            }
        }
    }

    public void Eject(DirectoryNode top)
    {
        ejected ??= [];
        ejected.Add(top);
    }

    public void PutBack(DirectoryNode top)
    {
        ejected!.Remove(top);
        if (ejected.Count == 0)
        {
            ejected = null;
        }
    }

    /// <summary>
    /// Whether a node is an ejected root, or lies on an ejected drive that is mounted in a directory. A walk
    /// needs no more, since it passes the root first.
    /// </summary>
    public bool IsEjected(Node? node) =>
        ejected is not null && node is not null && IsAnyOf(ejected, node);

    public bool IsEjected(OpenFile file) =>
        ejected is not null && (IsEjected(file.Node) || ejected.Exists(file.Entry.IsBelow));

    /// <summary>As <see cref="IsEjected(Node)"/>, for a listing that is under way, and so does not hold the lock.</summary>
    public bool HasLost(Node directory)
    {
        if (ejected is null)
        {
            return false;
        }

        lock (Gate)
        {
            return IsEjected(directory);
        }
    }

    /// <summary>The drive that a path is on.</summary>
    public Error FindDrive(ReadOnlySpan<char> path, out Drive drive)
    {
        lock (Gate)
        {
            var error = this.Find(path, Follow.Always, out var entry);
            drive = error == Error.None ? entry.Node.Drive : MainDrive;
            return error;
        }
    }

    private static bool IsAnyOf(List<DirectoryNode> tops, Node node) =>
        tops.Exists(top => top == node || top == node.Drive.Top);
}
