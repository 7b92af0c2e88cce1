using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;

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

    /// <summary>The mount that was taken for the disk, if any.</summary>
    public Mount? StandIn { get; init; }

    /// <summary>Null if nothing is there, or only a device, pipe or socket, which could block a reader for ever.</summary>
    public static RealEntry? Read(string path, bool followLinks, Mount? standIn = null)
    {
        var entry = RealDisk.Run(
            () =>
                OperatingSystem.IsWindows()
                    ? ReadOnWindows(path, followLinks)
                    : ReadOnUnix(path, followLinks, standIn),
            standIn
        );
        return entry is null || standIn is null ? entry : entry with { StandIn = standIn };
    }

    private static RealEntry? ReadOnUnix(string path, bool followLinks, Mount? standIn)
    {
        FileStatus status;
        bool isFound;
        if (standIn?.Claims(path, Intent.Read) == true)
        {
            isFound =
                standIn.Volume.Stat(
                    path,
                    followLinks ? Follow.Always : Follow.IfSlash,
                    out var info
                ) == Error.None;
            status = new FileStatus(info);
        }
        else
        {
            isFound =
                (followLinks ? Native.Stat(path, out status) : Native.LStat(path, out status)) == 0;
        }

        return !isFound || status.Kind is not { } kind
            ? null
            : new(
                path,
                kind,
                status.Size,
                status.Metadata,
                kind == EntryKind.Directory ? $"{status.Device}:{status.Inode}" : ""
            )
            {
                LinkTarget =
                    kind == EntryKind.Symlink ? new FileInfo(path).LinkTarget ?? "." : null,
            };
    }

    private static RealEntry? ReadOnWindows(string path, bool followLinks)
    {
        FileSystemInfo? info = Directory.Exists(path)
            ? new DirectoryInfo(path)
            : new FileInfo(path);
        try
        {
            info =
                followLinks && info.LinkTarget is not null
                    ? info.ResolveLinkTarget(returnFinalTarget: true)
                    : info;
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
