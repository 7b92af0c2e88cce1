namespace MockFs.Storage;

/// <summary>An immutable description of one node, from which any number of volumes can build their own.</summary>
internal sealed record Blueprint(EntryKind Kind)
{
    public static Blueprint EmptyDirectory { get; } = new(EntryKind.Directory);

    public MetadataChange Metadata { get; init; }

    /// <summary>A file's bytes. Never written to: each node takes a <see cref="Content.Clone"/>.</summary>
    public Content? Content { get; init; }

    public Func<byte[]>? Generator { get; init; }

    public string? LinkTarget { get; init; }

    public bool IsDirectoryLink { get; init; }

    public DirectorySource? Source { get; init; }

    public bool IsMirror { get; init; }

    /// <summary>It comes from a source only to save time, and is as much the mock's own as an item of its config.</summary>
    public bool IsDeclared { get; init; }

    public DriveSpec? Drive { get; init; }

    /// <summary>What it takes of its parent's drive.</summary>
    public long Stored => Drive is null ? Content?.Stored ?? Source?.Stored ?? 0 : 0;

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
