using MockFs.OnDisk;
using MockFs.Storage;
using MockFs.Unix;
using MockFs.UnixApi;

namespace MockFs.Sources;

/// <summary>What the real disk says about one path. <paramref name="Identity"/> is the same for every path to one directory.</summary>
internal sealed record RealEntry(
    string Path,
    EntryKind Kind,
    long Length,
    MetadataChange Metadata,
    string Identity
)
{
    public static User ProcessUser { get; } =
        OperatingSystem.IsWindows()
            ? default
            : new(Native.GetUserId(), Native.GetGroupId(), IsPrivileged: false);

    public string? LinkTarget { get; init; }

    public bool IsDirectoryLink { get; init; }

    /// <summary>Null if nothing is there, or only a device, pipe or socket, which could block a reader for ever.</summary>
    /// <param name="path">A full path.</param>
    /// <param name="followLinks">Whether to describe where a link leads.</param>
    /// <param name="throughSuite">False for the disk itself, whatever the suite's overlay shows.</param>
    public static RealEntry? Read(string path, bool followLinks, bool throughSuite = true) =>
        RealDisk.Run(
            () =>
                OperatingSystem.IsWindows()
                    ? ReadOnWindows(path, followLinks)
                    : ReadOnUnix(path, followLinks),
            throughSuite
        );

    private static RealEntry? ReadOnUnix(string path, bool followLinks)
    {
        if (
            !MetadataCalls.TryStat(path, followLinks, out var status) || status.Kind is not { } kind
        )
        {
            return null;
        }

        var identity = kind == EntryKind.Directory ? $"{status.Device}:{status.Inode}" : "";
        var target = kind == EntryKind.Symlink ? (new FileInfo(path).LinkTarget ?? ".") : null;
        return new(path, kind, status.Size, status.Metadata, identity) { LinkTarget = target };
    }

    private static RealEntry? ReadOnWindows(string path, bool followLinks)
    {
        FileSystemInfo? info = Directory.Exists(path)
            ? new DirectoryInfo(path)
            : new FileInfo(path);
        try
        {
            if (followLinks && info.LinkTarget is not null)
            {
                info = info.ResolveLinkTarget(returnFinalTarget: true);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        if (info is not { Exists: true })
        {
            return null;
        }

        var metadata = new MetadataChange
        {
            Attributes = info.Attributes,
            CreationTime = info.CreationTimeUtc.Ticks,
            WriteTime = info.LastWriteTimeUtc.Ticks,
            AccessTime = info.LastAccessTimeUtc.Ticks,
        };
        var target = (info.Attributes & FileAttributes.ReparsePoint) != 0 ? info.LinkTarget : null;
        var kind =
            target is not null ? EntryKind.Symlink
            : info is FileInfo ? EntryKind.File
            : EntryKind.Directory;
        return new(
            info.FullName,
            kind,
            (info as FileInfo)?.Length ?? 0,
            metadata,
            kind == EntryKind.Directory ? info.FullName.ToUpperInvariant() : ""
        )
        {
            LinkTarget = target,
            IsDirectoryLink = target is not null && info is DirectoryInfo,
        };
    }
}
