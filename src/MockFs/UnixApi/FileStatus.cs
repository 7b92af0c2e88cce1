using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.UnixApi;

/// <summary>System.Native's portable <c>struct stat</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FileStatus
{
    public const uint HiddenFlag = 0x8000;

    private const int HasBirthTime = 1;
    private const int TypeShift = 12;

    // No real device has this number, so a mock's file is never taken for a real one with the same inode number.
    private const long MockDevice = 0x4D6F636B4673;

    // A mock has no devices, so SpecialDevice is free to carry a file's attributes under another
    // system's rules. One of these bits then says how Correct is to apply them.
    private const long ReplacesAttributes = 1L << 62;
    private const long AddsAttributes = 1L << 61;

    public int Flags;
    public int Mode;
    public int UserId;
    public int GroupId;
    public long Size;
    public TimeSpec AccessTime;
    public TimeSpec WriteTime;
    public TimeSpec ChangeTime;
    public TimeSpec BirthTime;
    public long Device;
    public long SpecialDevice;
    public long Inode;
    public uint UserFlags;

    // Padding before .NET 11.
    public int HardLinkCount;

    public FileStatus(in NodeInfo info, Traits traits)
    {
        var metadata = info.Metadata;
        Flags = metadata.ShowsCreationTime ? HasBirthTime : 0;
        Mode = ((int)TypeOf(info.Kind) << TypeShift) | (int)metadata.Mode;
        UserId = metadata.UserId;
        GroupId = metadata.GroupId;
        Size = info.Length;
        Device = MockDevice + info.Drive;
        Inode = info.Id;
        AccessTime = TimeSpec.Of(metadata.AccessTime);
        WriteTime = TimeSpec.Of(metadata.WriteTime);
        ChangeTime = TimeSpec.Of(metadata.ChangeTime);
        BirthTime = TimeSpec.Of(metadata.CreationTime);
        UserFlags = (metadata.Attributes & FileAttributes.Hidden) != 0 ? HiddenFlag : 0;
        HardLinkCount = info.Links;
        if (traits.CanHide && !ReferenceEquals(traits, Rules.Host.Traits))
        {
            SpecialDevice = traits.HasAttributes
                ? ReplacesAttributes | (long)info.Attributes
                : AddsAttributes | (long)(metadata.Attributes & FileAttributes.Hidden);
        }
    }

    /// <summary>Null for a device, pipe or socket.</summary>
    public readonly EntryKind? Kind =>
        (FileType)(Mode >> TypeShift) switch
        {
            FileType.Regular => EntryKind.File,
            FileType.Directory => EntryKind.Directory,
            FileType.Link => EntryKind.Symlink,
            _ => null,
        };

    public readonly bool IsSocket => (FileType)(Mode >> TypeShift) == FileType.Socket;

    public readonly MetadataChange Metadata =>
        new()
        {
            Mode = (UnixFileMode)Mode & Storage.Metadata.AllBits,
            Attributes = (UserFlags & HiddenFlag) != 0 ? FileAttributes.Hidden : null,
            UserId = UserId,
            GroupId = GroupId,
            CreationTime = (Flags & HasBirthTime) != 0 ? BirthTime.Ticks : null,
            WriteTime = WriteTime.Ticks,
            AccessTime = AccessTime.Ticks,
        };

    /// <summary>
    /// Turns the attributes that .NET has worked out by the host's rules into those by the mock's
    /// rules.
    /// </summary>
    public readonly FileAttributes Correct(FileAttributes shown)
    {
        var own = (FileAttributes)(int)SpecialDevice;
        if ((SpecialDevice & ReplacesAttributes) != 0)
        {
            return own | (shown & FileAttributes.Directory);
        }

        return (SpecialDevice & AddsAttributes) != 0 && own != 0
            ? (shown & ~FileAttributes.Normal) | own
            : shown;
    }

    public static FileType TypeOf(EntryKind kind) =>
        kind switch
        {
            EntryKind.File => FileType.Regular,
            EntryKind.Directory => FileType.Directory,
            _ => FileType.Link,
        };
}
