using MockFs.Storage;

namespace MockFs.Windows;

/// <summary>A node's metadata in Windows' terms.</summary>
internal static class Attributes
{
    /// <summary>Windows ignores the others when they are set, since they tell how a file is stored.</summary>
    public const FileAttributes Settable =
        FileAttributes.ReadOnly
        | FileAttributes.Hidden
        | FileAttributes.System
        | FileAttributes.Archive
        | FileAttributes.Temporary
        | FileAttributes.Offline
        | FileAttributes.NotContentIndexed
        | FileAttributes.NoScrubData;

    // 1601-01-01, from which a FILETIME counts.
    private const long Epoch = 504_911_232_000_000_000;

    public static FileAttributes Of(in NodeInfo info)
    {
        var attributes =
            info.Metadata.Attributes
            | (
                info.Kind == EntryKind.Directory || info.IsDirectoryLink
                    ? FileAttributes.Directory
                    : 0
            )
            | (info.Kind == EntryKind.Symlink ? FileAttributes.ReparsePoint : 0)
            | (
                info.Kind == EntryKind.File && info.Metadata.IsReadOnly
                    ? FileAttributes.ReadOnly
                    : 0
            );
        return attributes == 0 ? FileAttributes.Normal : attributes;
    }

    public static AttributeData DataOf(in NodeInfo info) =>
        new(
            Of(info),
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
        (current & ~Settable) | (wanted & Settable);

    /// <summary>Where the system shows none, .NET takes the older of two other times.</summary>
    private static long CreationTimeOf(in Metadata metadata) =>
        metadata.ShowsCreationTime
            ? metadata.CreationTime
            : Math.Min(metadata.ChangeTime, metadata.WriteTime);

    public static long ToFileTime(long ticks) => Math.Max(0, ticks - Epoch);

    /// <summary>Zero, and the negative values, leave a time alone.</summary>
    public static long? ToTicks(long fileTime) => fileTime > 0 ? fileTime + Epoch : null;
}
