namespace MockFs.Storage;

// Where absolute paths start.
internal sealed partial class Volume
{
    private readonly List<DirectoryNode> roots = new(1);

    /// <summary>The one root, or the drives and shares.</summary>
    public IReadOnlyList<DirectoryNode> Roots => roots;

    /// <summary>Describes a root that the volume lacks, if it is to appear on demand.</summary>
    public Func<string, Blueprint?>? RootSource { get; set; }

    /// <summary>The root with this name. Where there are drives, a lone separator is the root of <paramref name="near"/>.</summary>
    public DirectoryNode? FindRoot(ReadOnlySpan<char> name, DirectoryNode? near = null)
    {
        if (!Syntax.HasDrives && roots.Count == 1)
        {
            return roots[0];
        }

        var isLoneSeparator = Syntax.HasDrives && name.Length == 1;
        var rootName = isLoneSeparator ? Syntax.RootOf(near?.Entry.GetPath() ?? StartPath) : name;
        foreach (var root in roots)
        {
            if (Bare(root.Entry.Name).Equals(Bare(rootName), StringComparison.OrdinalIgnoreCase))
            {
                return root;
            }
        }

        return RootSource?.Invoke(rootName.ToString()) is { } blueprint
            ? AddRoot(rootName.ToString(), blueprint, isOriginal: true)
            : null;

        static ReadOnlySpan<char> Bare(ReadOnlySpan<char> name) =>
            name.TrimEnd(Path.DirectorySeparatorChar);
    }

    public DirectoryNode AddRoot(string name, Blueprint blueprint, bool isOriginal)
    {
        var root = (DirectoryNode)Build(blueprint, MainDrive);
        var fullName = Syntax.EndsInSeparator(name) ? name : name + Path.DirectorySeparatorChar;
        root.Entry = new Entry(fullName, root);
        root.Links = 1;
        root.IsOriginal = isOriginal;
        roots.Add(root);
        History?.Found(root.Entry, blueprint);
        return root;
    }

    public void RemoveRoot(DirectoryNode root)
    {
        roots.Remove(root);
        root.Links = 0;
    }

    /// <summary>Whether a path starts at a drive or a share that the volume lacks, or names something on an ejected drive.</summary>
    public bool LacksDriveOf(ReadOnlySpan<char> path)
    {
        if (!Syntax.HasDrives && ejected is null)
        {
            return false;
        }

        lock (Gate)
        {
            var root = Syntax.RootOf(Tidy(path));
            if (root.Length > 1 && (FindRoot(root) is not { } found || IsEjected(found)))
            {
                return true;
            }

            return ejected is not null
                && this.Find(path, Follow.Never, out var entry, asOwner: true) == Error.None
                && IsEjected(entry.Node);
        }
    }

    /// <summary>Whether a move or a hard link between two directories would have to cross to another drive.</summary>
    private bool AreApart(DirectoryNode one, DirectoryNode other) =>
        one.Drive != other.Drive || (roots.Count > 1 && RootAbove(one) != RootAbove(other));

    public static DirectoryNode RootAbove(DirectoryNode directory)
    {
        while (directory.Entry.Parent is { } parent)
        {
            directory = parent;
        }

        return directory;
    }
}
