namespace MockFs.Storage;

// The drives, and the space that files take on them.
internal sealed partial class Volume
{
    private List<Drive>? drives;

    /// <summary>The tops of the drives that are gone for now, once for each time. Null if none is.</summary>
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
        var (old, drive) = (
            top.Drive,
            new Drive((drives ??= []).Count + 1, spec.Capacity ?? settings.Capacity, spec)
            {
                Top = top,
            }
        );
        drives.Add(drive);
        var pending = new Stack<Node>([top]);
        while (pending.TryPop(out var node))
        {
            if (node.Drive == old)
            {
                var bytes = (node as FileNode)?.Charged ?? (node as DirectoryNode)?.Reserved ?? 0;
                old.Used -= bytes;
                drive.Used += bytes;
                node.Drive = drive;
                Array.ForEach((node as DirectoryNode)?.Known ?? [], entry =>
                    pending.Push(entry.Node)
                );
            }
        }
    }

    public void Eject(DirectoryNode top) => (ejected ??= []).Add(top);

    public void PutBack(DirectoryNode top)
    {
        ejected!.Remove(top);
        ejected = ejected.Count == 0 ? null : ejected;
    }

    /// <summary>Whether a node is on a drive that is gone, as far as a walk has to know: a root, or any node of a mounted drive.</summary>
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
