using MockFs.Storage;

namespace MockFs;

/// <summary>A file, directory or link as it was when <see cref="MockScope.Walk"/> or <see cref="MockScope.Find"/> met it. Immutable.</summary>
public sealed class MockEntry
{
    private readonly Metadata metadata;

    internal MockEntry(
        string path,
        string relativePath,
        int depth,
        Node node,
        string? linkTarget = null
    )
    {
        Path = path;
        RelativePath = relativePath;
        Depth = depth;
        Kind = node.Kind;
        metadata = node.Metadata;
        Length = node is FileNode ? node.Length : 0;
        LinkTarget = linkTarget ?? (node as LinkNode)?.Target;
    }

    /// <summary>The full path, as the host writes it.</summary>
    public string Path { get; }

    /// <summary>The path from the walk's root, with <c>/</c> on every system.</summary>
    public string RelativePath { get; }

    /// <summary>The last name in the path.</summary>
    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>What it is. A link that was followed has its target's kind.</summary>
    public EntryKind Kind { get; }

    /// <summary>A file's size in bytes, and 0 for anything else.</summary>
    public long Length { get; }

    /// <summary>Where a symbolic link points, and null for anything else.</summary>
    public string? LinkTarget { get; }

    /// <summary>1 for the root's own entries, 2 for theirs, and so on.</summary>
    public int Depth { get; }

    /// <summary>The permissions.</summary>
    public UnixFileMode Mode => metadata.Mode;

    /// <summary>When it was made.</summary>
    public DateTimeOffset CreationTime => new(metadata.CreationTime, TimeSpan.Zero);

    /// <summary>When its content last changed.</summary>
    public DateTimeOffset LastWriteTime => new(metadata.WriteTime, TimeSpan.Zero);

    /// <summary>When it was last read.</summary>
    public DateTimeOffset LastAccessTime => new(metadata.AccessTime, TimeSpan.Zero);

    /// <summary>Its <see cref="RelativePath"/>.</summary>
    public override string ToString() => RelativePath;
}
