namespace MockFs.Storage;

// Where absolute paths start.
internal sealed partial class Volume
{
    private readonly List<DirectoryNode> roots = new(1);

    /// <summary>The one root on Unix; the drives and shares on Windows.</summary>
    public IReadOnlyList<DirectoryNode> Roots => roots;

    /// <summary>Describes a root that the volume lacks, if it is to appear on demand.</summary>
    public Func<string, Blueprint?>? RootSource { get; set; }

    /// <summary>The root with this name. A Windows root that is a lone separator is that of <paramref name="near"/>.</summary>
    public DirectoryNode? FindRoot(ReadOnlySpan<char> name, DirectoryNode? near = null)
    {
        if (!Rules.HostHasDrives && roots.Count == 1)
        {
            return roots[0];
        }

        var rootName =
            Rules.HostHasDrives && name.Length == 1
                ? Path.GetPathRoot(near?.Entry.GetPath() ?? StartPath)
                : name;
        foreach (var root in roots)
        {
            if (
                root
                    .Entry.Name.AsSpan()
                    .TrimEnd('\\')
                    .Equals(rootName.TrimEnd('\\'), StringComparison.OrdinalIgnoreCase)
            )
            {
                return root;
            }
        }

        return RootSource?.Invoke(rootName.ToString()) is { } blueprint
            ? AddRoot(rootName.ToString(), blueprint, isOriginal: true)
            : null;
    }

    public DirectoryNode AddRoot(string name, Blueprint blueprint, bool isOriginal)
    {
        var root = (DirectoryNode)Build(blueprint, MainDrive);
        root.Entry = new Entry(
            Path.EndsInDirectorySeparator(name) ? name : name + Path.DirectorySeparatorChar,
            root
        );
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
}
