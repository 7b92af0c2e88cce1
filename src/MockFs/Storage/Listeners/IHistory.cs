namespace MockFs.Storage;

/// <summary>How much of a file a flush asks for.</summary>
internal enum FlushKind
{
    Whole,

    /// <summary>The bytes of one write, and the file's metadata.</summary>
    WriteThrough,

    /// <summary>A range, and only the metadata that is needed to read it.</summary>
    View,
}

/// <summary>Hears of every change to a volume, in order and with its lock held, so that it can tell what a crash would have left.</summary>
internal interface IHistory : INameListener
{
    /// <summary>The changes from here to the next step happen together or not at all.</summary>
    void BeginStep();

    /// <summary>The changes until the result is disposed are the test's own set-up, which is on the disk at once.</summary>
    IDisposable BeginSetUp();

    /// <summary>An entry has been read from a source, and counts as having always been there.</summary>
    void Found(Entry entry, Blueprint blueprint);

    /// <summary>The file's length was <paramref name="before"/>.</summary>
    void Wrote(FileNode file, long offset, ReadOnlySpan<byte> written, long before);

    void WroteThroughView(FileNode file, long offset, ReadOnlySpan<byte> written);

    /// <summary>All of the file's content is new. Its length was <paramref name="before"/>.</summary>
    void Filled(FileNode file, long before);

    /// <summary>The file's length was <paramref name="before"/>.</summary>
    void Resized(FileNode file, long before);

    void Flushed(Node node);

    void FlushedRange(Node file, FlushKind kind, long start, long end);
}
