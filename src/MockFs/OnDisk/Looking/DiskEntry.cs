using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>Which file or folder of the disk an entry names. The system may give the number to another once that is gone.</summary>
/// <param name="Device">Its drive.</param>
/// <param name="Inode">Its number there.</param>
/// <param name="Kind">Null for a device, a pipe or a socket.</param>
internal readonly record struct FileId(long Device, long Inode, EntryKind? Kind);

/// <summary>Tells one real entry from any other that has had its name or its number. Every <see cref="Proof"/> rests on it.</summary>
/// <param name="Id">Its number.</param>
/// <param name="Birth">When it was made. Only Linux needs this, since it uses a number again, and only there can nobody set it. Zero elsewhere.</param>
internal readonly record struct Identity(FileId Id, long Birth);

/// <summary>What the real disk said about one entry at one moment.</summary>
internal sealed record DiskEntry(FileId Id, long Length, long ChangeTime, MetadataChange Metadata)
{
    public bool IsDirectory => Id.Kind == EntryKind.Directory;

    /// <summary>When it was made. Zero if the disk does not say.</summary>
    public long Birth { get; init; }

    /// <summary>Whether <see cref="Birth"/> stays as it is for life. Windows lets programs set it, and a container's layers renew it.</summary>
    public bool IsBirthFixed { get; init; }

    /// <summary>How many names it has. Zero if the disk does not say.</summary>
    public int Links { get; init; }

    public bool HasOtherNames => !IsDirectory && Links > 1;

    /// <summary>Whether something is mounted here. Only Linux tells that of a folder that is mounted again on its own drive.</summary>
    public bool IsMountPoint { get; init; }

    /// <summary>Whether it has Windows' attribute.</summary>
    public bool IsReadOnly => Metadata.Attributes?.HasFlag(FileAttributes.ReadOnly) == true;

    public Identity Identity => new(Id, OperatingSystem.IsLinux() ? Birth : 0);

    public string? LinkTarget { get; init; }

    public bool IsDirectoryLink { get; init; }

    /// <summary>Whether it was surely made before a time. Outside Linux a new copy can be given an old birth, so this is false there.</summary>
    public bool IsOlderThan(long time) => Identity.Birth != 0 && Identity.Birth < time;

    /// <summary>For two looks at one path: false only if something else has surely taken its place.</summary>
    public bool MayBe(DiskEntry other) => Id == other.Id && (!IsBirthFixed || Birth == other.Birth);

    /// <summary>For looks at two paths: true only if both surely lead to one file.</summary>
    public bool SurelyIs(DiskEntry other) =>
        Id == other.Id && (Birth != 0 ? Birth == other.Birth : ChangeTime == other.ChangeTime);

    /// <summary>Whether it is the same file, and nobody has changed it in between.</summary>
    public bool IsSameVersion(DiskEntry? other) =>
        other is not null
        && MayBe(other)
        && ChangeTime == other.ChangeTime
        && Length == other.Length
        && Metadata.WriteTime == other.Metadata.WriteTime
        && Metadata.Attributes == other.Metadata.Attributes
        && LinkTarget == other.LinkTarget;

    public NodeInfo ToInfo()
    {
        var kind = Id.Kind ?? EntryKind.File;
        var metadata = new Metadata { Mode = Storage.Metadata.FileMode, ChangeTime = ChangeTime };
        metadata.Apply(Metadata, kind, Rules.Host.Traits);
        return new(kind, Id.Inode, Drive: 0, Length, Links, metadata, IsDirectoryLink);
    }
}
