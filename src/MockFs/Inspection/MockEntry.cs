using MockFs.Storage;

namespace MockFs;

/// <summary>A file, directory or link as it was when <see cref="MockScope.Walk"/> or <see cref="MockScope.Find"/> met it. Immutable.</summary>
public sealed class MockEntry
{
    private readonly NodeInfo info;

    internal MockEntry(
        string path,
        string relativePath,
        int depth,
        Node node,
        string? linkTarget = null
    )
        : this(path, relativePath, depth, node.Info, linkTarget ?? (node as LinkNode)?.Target) { }

    internal MockEntry(
        string path,
        string relativePath,
        int depth,
        NodeInfo info,
        string? linkTarget
    )
    {
        Path = path;
        RelativePath = relativePath;
        Depth = depth;
        LinkTarget = linkTarget;
        this.info = info;
    }

    /// <summary>The full path, as the host writes it.</summary>
    public string Path { get; }

    /// <summary>The path from the walk's root, with <c>/</c> on every system.</summary>
    public string RelativePath { get; }

    /// <summary>The last name in the path.</summary>
    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>What it is. A link that was followed has its target's kind.</summary>
    public EntryKind Kind => info.Kind;

    /// <summary>A file's size in bytes, and 0 for anything else.</summary>
    public long Length => Kind == EntryKind.File ? info.Length : 0;

    /// <summary>Where a symbolic link points, and null for anything else.</summary>
    public string? LinkTarget { get; }

    /// <summary>1 for the root's own entries, 2 for theirs, and so on.</summary>
    public int Depth { get; }

    /// <summary>The permissions.</summary>
    public UnixFileMode Mode => info.Metadata.Mode;

    /// <summary>When it was made.</summary>
    public DateTimeOffset CreationTime => new(info.Metadata.CreationTime, TimeSpan.Zero);

    /// <summary>When its content last changed.</summary>
    public DateTimeOffset LastWriteTime => new(info.Metadata.WriteTime, TimeSpan.Zero);

    /// <summary>When it was last read.</summary>
    public DateTimeOffset LastAccessTime => new(info.Metadata.AccessTime, TimeSpan.Zero);

    /// <summary>Its <see cref="RelativePath"/>.</summary>
    public override string ToString() => RelativePath;

    /// <summary>The same entry, by another way to it.</summary>
    internal MockEntry At(string path, string relativePath) =>
        new(path, relativePath, Depth, info, LinkTarget);
}
