using MockFs.Storage;

namespace MockFs.WindowsApi;

/// <summary>A node's metadata in Windows' terms.</summary>
internal static class Attributes
{
    // 1601-01-01, from which a FILETIME counts.
    private const long Epoch = 504_911_232_000_000_000;

    public static AttributeData DataOf(in NodeInfo info) =>
        new(
            info.Attributes,
            ToFileTime(CreationTimeOf(info.Metadata)),
            ToFileTime(info.Metadata.AccessTime),
            ToFileTime(info.Metadata.WriteTime),
            (uint)(info.Length >> 32),
            (uint)info.Length
        );

    public static uint ReparseTagOf(in NodeInfo info) =>
        info.Kind == EntryKind.Symlink ? LinkData.SymlinkTag : 0;

    /// <summary>What a node has after a request for <paramref name="wanted"/>.</summary>
    public static FileAttributes After(FileAttributes current, FileAttributes wanted) =>
        (current & ~Metadata.Settable) | (wanted & Metadata.Settable);

    /// <summary>Where the system shows none, .NET takes the older of two other times.</summary>
    private static long CreationTimeOf(in Metadata metadata) =>
        metadata.ShowsCreationTime
            ? metadata.CreationTime
            : Math.Min(metadata.ChangeTime, metadata.WriteTime);

    public static long ToFileTime(long ticks) => Math.Max(0, ticks - Epoch);

    /// <summary>Zero, and the negative values, leave a time alone.</summary>
    public static long? ToTicks(long fileTime) => fileTime > 0 ? fileTime + Epoch : null;
}
