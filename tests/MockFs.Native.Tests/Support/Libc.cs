using System.Runtime.InteropServices;

namespace MockFs.Tests.Support;

/// <summary>The C library, as a managed library would import it.</summary>
internal static partial class Libc
{
    public const int ReadOnly = 0;
    public const int WriteOnly = 1;
    public const int ReadWrite = 2;
    public const int Create = 0x40;
    public const int Append = 0x400;
    public const int ExclusiveAtOnce = 6;

    [LibraryImport(
        "libc",
        EntryPoint = "open",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int Open(string path, int flags, int mode = 0x1A4);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    public static partial int Close(int fd);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(int fd);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    public static partial int Lock(int fd, int operation);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int fd, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport("libc", EntryPoint = "fchown", SetLastError = true)]
    public static partial int ChangeOwner(int fd, int user, int group);

    [LibraryImport(
        "libc",
        EntryPoint = "chmod",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int ChangeMode(string path, UnixFileMode mode);

    [LibraryImport(
        "libc",
        EntryPoint = "link",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int Link(string existing, string path);

    [LibraryImport(
        "libc",
        EntryPoint = "symlink",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int SymLink(string target, string path);

    [LibraryImport(
        "libc",
        EntryPoint = "rename",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int Rename(string from, string to);

    [LibraryImport(
        "libc",
        EntryPoint = "statvfs",
        SetLastError = true,
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int DescribeDrive(string path, Span<byte> answer);
}
