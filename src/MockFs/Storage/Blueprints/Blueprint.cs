namespace MockFs.Storage;

/// <summary>An immutable description of one node, from which any number of volumes can build their own.</summary>
internal sealed record Blueprint(EntryKind Kind)
{
    public static Blueprint EmptyDirectory { get; } = new(EntryKind.Directory);

    public MetadataChange Metadata { get; init; }

    /// <summary>A file's bytes. Never written to: each node takes a <see cref="Content.Clone"/>.</summary>
    public Content? Content { get; init; }

    /// <summary>A computed file's function.</summary>
    public Func<byte[]>? Generator { get; init; }

    public string? LinkTarget { get; init; }

    public bool IsDirectoryLink { get; init; }

    /// <summary>A directory's entries.</summary>
    public DirectorySource? Source { get; init; }

    /// <summary>See <see cref="Node.IsMirror"/>.</summary>
    public bool IsMirror { get; init; }

    /// <summary>
    /// Whether a config declared the node. Such a node is read lazily only to save time, and does not get
    /// <see cref="Node.IsFromSource"/>.
    /// </summary>
    public bool IsDeclared { get; init; }

    public DriveSpec? Drive { get; init; }

    /// <summary>The bytes that count against its parent's drive. A drive of its own takes none.</summary>
    public long Stored => Drive is not null ? 0 : (Content?.Stored ?? Source?.Stored ?? 0);

    /// <summary>A node as it is now, without the entries that a directory has in memory.</summary>
    public static Blueprint Of(Node node, in MetadataChange metadata) =>
        new(node.Kind)
        {
            Metadata = metadata,
            Content = (node as FileNode)?.Content.Clone(),
            Generator = (node as FileNode)?.Generator,
            LinkTarget = (node as LinkNode)?.Target,
            IsDirectoryLink = node is LinkNode { IsDirectoryLink: true },
            Source = (node as DirectoryNode)?.Source,
            IsMirror = node.IsMirror,
            IsDeclared = !node.IsFromSource,
            Drive = node.IsMountPoint ? node.Drive.Spec : null,
        };
}
