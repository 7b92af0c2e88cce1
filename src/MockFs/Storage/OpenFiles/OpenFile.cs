namespace MockFs.Storage;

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

    /// <summary>The request that would open the file again, as this handle has it now.</summary>
    public OpenRequest Request => new(Access, Options, Share) { Lock = Lock };

    /// <summary>The path that the file has now, or had last.</summary>
    public string Path => path ?? Entry.GetPath();

    public bool WasCreated { get; init; }

    /// <summary>
    /// Whether it acts as another process's handle. Such a one is no leak, and does not count towards the
    /// limit of open files.
    /// </summary>
    public bool IsForeign { get; init; }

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

    /// <summary>
    /// This handle's own reader of a source, which may keep a real file open until <see cref="EndLease"/>.
    /// </summary>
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
        lease = null;
        leased = null;
    }

    /// <summary>Fixes <see cref="Path"/>, so that it no longer follows the entry.</summary>
    public void KeepPath(string? value = null) => path ??= value ?? Entry.GetPath();
}
