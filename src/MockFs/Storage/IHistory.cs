namespace MockFs.Storage;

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
    void Wrote(FileNode file, long offset, ReadOnlySpan<byte> bytes, long before);

    /// <summary>All of the file's content is new. Its length was <paramref name="before"/>.</summary>
    void Filled(FileNode file, long before);

    /// <summary>The file's length was <paramref name="before"/>.</summary>
    void Resized(FileNode file, long before);

    /// <summary>Saves a file's bytes, and all earlier changes to names, lengths and metadata on its drive.</summary>
    void Flushed(Node node);
}
