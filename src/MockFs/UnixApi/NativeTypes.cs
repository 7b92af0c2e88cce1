using System.Runtime.InteropServices;

namespace MockFs.UnixApi;

// The numbers and layouts of System.Native, which are the same on every Unix.

[Flags]
internal enum OpenFlags
{
    ReadOnly = 0,
    WriteOnly = 0x1,
    ReadWrite = 0x2,
    CloseOnExec = 0x10,
    Create = 0x20,
    Exclusive = 0x40,
    Truncate = 0x80,
    Sync = 0x100,
    NoFollow = 0x200,
}

[Flags]
internal enum LockOperation
{
    Shared = 1,
    Exclusive = 2,
    NonBlocking = 4,
    Unlock = 8,
}

internal enum RangeLock : short
{
    Read,
    Write,
    Unlock,
}

[Flags]
internal enum Protection
{
    None = 0,
    Read = 1,
    Write = 2,
}

[Flags]
internal enum MapFlags
{
    Shared = 0x1,
    Private = 0x2,
    Anonymous = 0x10,
}

[Flags]
internal enum InotifyMask : uint
{
    None = 0,
    Access = 0x1,
    Modify = 0x2,
    Attributes = 0x4,
    MovedFrom = 0x40,
    MovedTo = 0x80,
    Create = 0x100,
    Delete = 0x200,
    MoveSelf = 0x800,
    Overflow = 0x4000,
    Ignored = 0x8000,
    OnlyDirectory = 0x0100_0000,
    DontFollow = 0x0200_0000,
    AddToMask = 0x2000_0000,
    IsDirectory = 0x4000_0000,
}

/// <summary>As in <c>d_type</c>. A mode holds the same number from its twelfth bit on.</summary>
internal enum FileType
{
    Unknown = 0,
    Directory = 4,
    Regular = 8,
    Link = 10,
    Socket = 12,
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct DirectoryEntry
{
    public byte* Name;
    public int NameLength;
    public FileType Type;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct IOVector
{
    public byte* Base;
    public nuint Count;
}

/// <summary><c>struct inotify_event</c>, up to the name that follows it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct InotifyHeader(
    int Id,
    InotifyMask Mask,
    uint Cookie,
    int NameLength
);

[StructLayout(LayoutKind.Sequential)]
internal struct PollEvent
{
    public int Descriptor;
    public short Wanted;
    public short Triggered;
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct MountSpace(long Available, long Free, long Total);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct TimeSpec(long Seconds, long Nanoseconds)
{
    private const long EpochSeconds = 62_135_596_800;

    public long Ticks
    {
        get
        {
            var mostSeconds = DateTime.MaxValue.Ticks / TimeSpan.TicksPerSecond;
            var seconds = Math.Clamp(Seconds + EpochSeconds, 0, mostSeconds);
            return (seconds * TimeSpan.TicksPerSecond)
                + (Nanoseconds / TimeSpan.NanosecondsPerTick);
        }
    }

    public static TimeSpec Of(long ticks)
    {
        var (seconds, rest) = Math.DivRem((ulong)ticks, TimeSpan.TicksPerSecond);
        return new((long)seconds - EpochSeconds, (long)rest * TimeSpan.NanosecondsPerTick);
    }
}
