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

/// <summary>An open handle's state. It belongs to its volume for life, and is guarded by that volume's lock.</summary>
internal sealed class OpenFile(Volume volume, Entry entry, in OpenRequest request)
{
    private string? path;
    private ByteSource? leased;
    private ByteSource? lease;

    public Volume Volume { get; } = volume;

    public Entry Entry { get; } = entry;

    public Node Node { get; } = entry.Node;

    public Access Access { get; } = request.Access;

    public Access Share { get; } = request.Share;

    public OpenOptions Options { get; set; } = request.Options;

    /// <summary>What would open it again as it is now.</summary>
    public OpenRequest Request => new(Access, Options, Share) { Lock = Lock };

    /// <summary>The path that the file has now, or had last.</summary>
    public string Path => path ?? Entry.GetPath();

    public bool WasCreated { get; init; }

    /// <summary>Stands for another process, so it is not this one's to count or to leak.</summary>
    public bool IsForeign { get; init; }

    /// <summary>Set when its file has gone to the disk. A call that was already on its way must not write to memory.</summary>
    public bool HasMoved { get; set; }

    public long Position { get; set; }

    public FileLock Lock { get; set; }

    public List<(long Start, long Length)>? LockedRanges { get; set; }

    /// <summary>What a computed file gave this handle.</summary>
    public Content? Computed { get; set; }

    /// <summary>The next handle on the same node.</summary>
    public OpenFile? Next { get; set; }

    public OpenFile? Previous { get; set; }

    /// <summary>The position in <see cref="Volume.OpenFiles"/>.</summary>
    public int Index { get; set; }

    public bool Has(OpenOptions option) => (Options & option) != 0;

    /// <summary>This handle's own way to a source, which lasts until <see cref="EndLease"/>.</summary>
    public ByteSource Lease(ByteSource source)
    {
        if (source != leased)
        {
            EndLease();
            lease = source.Lease();
            leased = source;
        }

        return lease!;
    }

    public void EndLease()
    {
        (lease as IDisposable)?.Dispose();
        lease = leased = null;
    }

    /// <summary>Fixes <see cref="Path"/>, so that it no longer follows the entry.</summary>
    public void KeepPath(string? value = null) => path ??= value ?? Entry.GetPath();
}
