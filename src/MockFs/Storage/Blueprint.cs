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
}
