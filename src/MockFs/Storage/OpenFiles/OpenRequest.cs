namespace MockFs.Storage;

/// <summary>What a handle may do, in the terms that share modes use.</summary>
[Flags]
internal enum Access
{
    None = 0,
    Read = 1,
    Write = 2,
    Delete = 4,
    All = Read | Write | Delete,
}

[Flags]
internal enum OpenOptions
{
    None = 0,
    Create = 1 << 0,
    MustCreate = 1 << 1,
    Truncate = 1 << 2,
    NoFollow = 1 << 3,
    DeleteOnClose = 1 << 4,

    /// <summary>Windows opens a directory only when asked to.</summary>
    RefuseDirectory = 1 << 5,

    /// <summary>.NET on Unix truncates in a second call, after it has the lock. That call is part of this open.</summary>
    TruncateLater = 1 << 6,

    /// <summary>The handle is only a step in a listing or a change of metadata, which is the operation that counts.</summary>
    Incidental = 1 << 7,

    /// <summary>Windows' <c>CREATE_ALWAYS</c>, which replaces the attributes too.</summary>
    Supersede = 1 << 8,

    /// <summary>Every write is flushed.</summary>
    WriteThrough = 1 << 9,

    /// <summary>Every write goes to the end. Only a library's own <c>open</c> asks for that.</summary>
    Append = 1 << 10,
}

/// <summary>An advisory lock on a whole file, as <c>flock</c> takes it.</summary>
internal enum FileLock
{
    None,
    Shared,
    Exclusive,
}

/// <summary>The arguments of <see cref="Volume.Open"/>.</summary>
internal readonly record struct OpenRequest(
    Access Access,
    OpenOptions Options = OpenOptions.None,
    Access Share = Access.All
)
{
    public UnixFileMode Mode { get; init; } = Metadata.FileMode;

    public FileAttributes Attributes { get; init; }

    /// <summary>A lock to take in the same step.</summary>
    public FileLock Lock { get; init; }

    public bool Has(OpenOptions option) => (Options & option) != 0;
}
