using System.Runtime.InteropServices;

namespace MockFs.WindowsApi;

// Win32's numbers and layouts. FileMode, FileShare and FileAttributes already have its values.

[Flags]
internal enum Rights : uint
{
    None = 0,
    ReadData = 0x1,
    WriteData = 0x2,
    AppendData = 0x4,
    ReadExtendedAttributes = 0x8,
    Execute = 0x20,
    ReadAttributes = 0x80,
    WriteAttributes = 0x100,
    Delete = 0x1_0000,
    ReadControl = 0x2_0000,
    Synchronize = 0x10_0000,
    GenericAll = 0x1000_0000,
    GenericExecute = 0x2000_0000,
    GenericWrite = 0x4000_0000,
    GenericRead = 0x8000_0000,

    /// <summary>Each of these lets a handle read the file's bytes.</summary>
    Reading = ReadData | Execute | GenericRead | GenericExecute | GenericAll,

    /// <summary>Each of these lets a handle write the file's bytes.</summary>
    Writing = WriteData | AppendData | GenericWrite | GenericAll,

    /// <summary>All the rights with which a handle can change nothing.</summary>
    Harmless =
        ReadData
        | ReadExtendedAttributes
        | Execute
        | ReadAttributes
        | ReadControl
        | Synchronize
        | GenericExecute
        | GenericRead,
}

/// <summary>The flags of <c>CreateFileW</c>, whose lower half holds attributes.</summary>
[Flags]
internal enum OpenFlags : uint
{
    None = 0,
    Attributes = 0xFFFF,
    OpenReparsePoint = 0x0020_0000,
    BackupSemantics = 0x0200_0000,
    DeleteOnClose = 0x0400_0000,
    Overlapped = 0x4000_0000,
    WriteThrough = 0x8000_0000,
}

internal enum InformationClass
{
    Basic = 0,
    Standard = 1,
    Allocation = 5,
    EndOfFile = 6,
}

internal enum MemoryState
{
    Commit = 0x1000,
    Reserve = 0x2000,
    Release = 0x8000,
}

[Flags]
internal enum PageProtection
{
    NoAccess = 0x1,
    ReadWrite = 0x4,
    ExecuteReadWrite = 0x40,
}

[Flags]
internal enum ViewAccess
{
    Copy = 0x1,
    Write = 0x2,
}

/// <summary><c>OVERLAPPED</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal record struct IoRequest(nint Status, nint Count, long Offset, nint Event);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SecurityAttributes(int Length, nint Descriptor, int Inherit);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct UnicodeString(ushort Bytes, ushort Capacity, nint Buffer);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ObjectAttributes(int Length, nint Directory, nint Name);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct BasicInformation(
    long CreationTime,
    long AccessTime,
    long WriteTime,
    long ChangeTime,
    FileAttributes Attributes
);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct StandardInformation(
    long Allocated,
    long Length,
    int Links,
    byte IsDeletePending,
    byte IsDirectory
);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct MemoryInformation(
    nint Address,
    nint AllocationBase,
    PageProtection AllocationProtection,
    nint Size,
    MemoryState State,
    PageProtection Protection,
    int Type
);

/// <summary><c>WIN32_FILE_ATTRIBUTE_DATA</c>, which is also how <c>WIN32_FIND_DATA</c> starts.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct AttributeData(
    FileAttributes Attributes,
    long CreationTime,
    long AccessTime,
    long WriteTime,
    uint LengthHigh,
    uint LengthLow
);

[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal unsafe struct FindData
{
    public const int NameLength = 260;

    public AttributeData Data;
    public uint ReparseTag;
    public uint Reserved;
    public fixed char Name[NameLength];
    public fixed char ShortName[14];
}

[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct HandleInformation(
    FileAttributes Attributes,
    long CreationTime,
    long AccessTime,
    long WriteTime,
    uint VolumeNumber,
    uint LengthHigh,
    uint LengthLow,
    int Links,
    uint IdHigh,
    uint IdLow
);

/// <summary><c>FILE_FULL_DIR_INFORMATION</c>, up to the name that follows it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct DirectoryInformation(
    int Next,
    int Index,
    long CreationTime,
    long AccessTime,
    long WriteTime,
    long ChangeTime,
    long Length,
    long Allocated,
    FileAttributes Attributes,
    int NameBytes,
    uint ReparseTag
);

/// <summary>A symbolic link's <c>REPARSE_DATA_BUFFER</c>, up to the names that follow it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct LinkData(
    uint Tag,
    ushort DataBytes,
    ushort Reserved,
    ushort TargetOffset,
    ushort TargetBytes,
    ushort LabelOffset,
    ushort LabelBytes,
    int IsRelative
)
{
    public const uint SymlinkTag = 0xA000_000C;
}
