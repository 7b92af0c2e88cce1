using System.Runtime.InteropServices;

namespace MockFs.UnixApi;

/// <summary>Linux's <c>statx</c>, which tells a file's birth and its number of names. System.Native's calls do not.</summary>
internal static partial class FullStatus
{
    private const int CurrentDirectory = -100;
    private const int NoFollow = 0x100;
    private const int EmptyPath = 0x1000;
    private const uint Basics = 0x7FF;
    private const uint BirthBit = 0x800;
    private const uint MountRootBit = 0x2000;

    /// <summary>An old C library lacks it, and an old container forbids it.</summary>
    public static bool IsAvailable { get; } = OperatingSystem.IsLinux() && Works();

    /// <summary>As <c>lstat</c>.</summary>
    public static int Read(string path, out FileStatus status, out bool isMountPoint) =>
        Read(CurrentDirectory, path, NoFollow, out status, out isMountPoint);

    /// <summary>As <c>fstat</c>.</summary>
    public static int Read(nint fd, out FileStatus status) =>
        Read((int)fd, "", EmptyPath, out status, out _);

    /// <summary>False for layered, remote and memory file systems, whose major device number is zero.</summary>
    public static bool IsOnBlockDevice(in FileStatus status) => status.Device >> 32 != 0;

    private static int Read(
        int directory,
        string path,
        int flags,
        out FileStatus status,
        out bool isMountPoint
    )
    {
        var result = Statx(directory, path, flags, Basics | BirthBit, out var answer);
        isMountPoint = (answer.Attributes & MountRootBit) != 0;
        status = new FileStatus
        {
            Mode = answer.Mode,
            UserId = answer.UserId,
            GroupId = answer.GroupId,
            Size = answer.Size,
            AccessTime = answer.AccessTime.Time,
            WriteTime = answer.WriteTime.Time,
            ChangeTime = answer.ChangeTime.Time,
            BirthTime = (answer.Mask & BirthBit) != 0 ? answer.BirthTime.Time : default,
            Device = ((long)answer.DeviceMajor << 32) | answer.DeviceMinor,
            Inode = answer.Inode,
            HardLinkCount = answer.Links,
        };
        return result;
    }

    private static bool Works()
    {
        try
        {
            return Read("/", out _, out _) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(
        int directory,
        string path,
        int flags,
        uint mask,
        out Answer answer
    );

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timestamp(long Seconds, uint Nanoseconds, int Reserved)
    {
        public TimeSpec Time => new(Seconds, Nanoseconds);
    }

    /// <summary><c>struct statx</c>, which is the same on every processor.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 256)]
    private readonly record struct Answer(
        uint Mask,
        uint BlockSize,
        ulong Attributes,
        int Links,
        int UserId,
        int GroupId,
        ushort Mode,
        ushort Spare,
        long Inode,
        long Size,
        long Blocks,
        ulong KnownAttributes,
        Timestamp AccessTime,
        Timestamp BirthTime,
        Timestamp ChangeTime,
        Timestamp WriteTime,
        uint SpecialMajor,
        uint SpecialMinor,
        uint DeviceMajor,
        uint DeviceMinor
    );
}
