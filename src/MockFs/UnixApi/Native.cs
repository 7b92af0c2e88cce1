using System.Runtime.InteropServices;

namespace MockFs.UnixApi;

/// <summary>The real entry points that the library itself needs. These imports are its own, so they are never redirected.</summary>
internal static unsafe partial class Native
{
    private const string Library = "libSystem.Native";
    private const string Cryptography = "libSystem.Security.Cryptography.Native.OpenSsl";
    private const int GetStatusFlags = 3;
    private const int SetStatusFlags = 4;
    private const int LinuxAppend = 0x400;
    private const int AccessModeBits = 3;

    /// <summary>An environment variable as native code sees it. Changes made through .NET do not show there.</summary>
    public static string? GetStartingVariable(string name) => Marshal.PtrToStringUTF8(GetEnv(name));

    /// <summary>The mask can be read only by setting it, so call this before other threads run.</summary>
    public static UnixFileMode ReadUmask()
    {
        var mask = SetUmask(0);
        _ = SetUmask(mask);
        return mask & Storage.Metadata.DirectoryMode;
    }

    /// <summary>
    /// Whether the process passes every permission check. Root does, unless it has given that right
    /// up, as in some containers. Call it on the real disk.
    /// </summary>
    public static bool IgnoresPermissions()
    {
        const string Capabilities = "CapEff:";
        const ulong OverridesAccess = 2;
        const string Status = "/proc/self/status";
        var lines = File.Exists(Status) ? File.ReadAllLines(Status) : [];
        var line = Array.Find(lines, line =>
            line.StartsWith(Capabilities, StringComparison.Ordinal)
        );
        return line is null
            ? GetUserId() == 0
            : (Convert.ToUInt64(line[Capabilities.Length..].Trim(), 16) & OverridesAccess) != 0;
    }

    /// <summary>The process's supplementary groups.</summary>
    public static int[] ReadGroups()
    {
        var none = 0;
        var groups = new int[Math.Max(1, GetGroups(0, &none))];
        fixed (int* first = groups)
        {
            return groups[..Math.Max(0, GetGroups(groups.Length, first))];
        }
    }

    public static bool IsReadOnly(nint fd) =>
        (Control((int)fd, GetStatusFlags, 0) & AccessModeBits) == 0;

    /// <summary>For Linux only.</summary>
    public static void MakeAppend(nint fd) => _ = Control((int)fd, SetStatusFlags, LinuxAppend);

    /// <summary>Takes a read lease and gives it back, which Linux refuses while anyone has the file open for writing. Returns the error, or 0.</summary>
    public static int TryReadLease(nint fd)
    {
        const int SetSignal = 10;
        const int SetLease = 1024;
        const int ReadLease = 0;
        const int NoLease = 2;
        const int SigUrg = 23;

        // A writer that comes meanwhile is announced by a signal, and the usual one would end the process. SIGURG is ignored.
        if (Control((int)fd, SetSignal, SigUrg) != 0 || Control((int)fd, SetLease, ReadLease) != 0)
        {
            return Marshal.GetLastSystemError();
        }

        _ = Control((int)fd, SetLease, NoLease);
        return 0;
    }

    [LibraryImport(Library, EntryPoint = "SystemNative_Bind")]
    public static partial Pal Bind(nint socket, int protocol, byte* address, int length);

    [LibraryImport(Cryptography, EntryPoint = "CryptoNative_EnsureOpenSslInitialized")]
    public static partial int StartOpenSsl();

    [LibraryImport(
        Cryptography,
        EntryPoint = "CryptoNative_BioNewFile",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial nint BioNewFile(string path, byte* mode);

    [LibraryImport("libc", EntryPoint = "memfd_create", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateMemoryFile(string name, int flags);

    [LibraryImport(Library, EntryPoint = "SystemNative_ConvertErrorPalToPlatform")]
    public static partial int ToPlatformError(Pal error);

    [LibraryImport(Library, EntryPoint = "SystemNative_GetEUid")]
    public static partial int GetUserId();

    [LibraryImport(Library, EntryPoint = "SystemNative_GetEGid")]
    public static partial int GetGroupId();

    [LibraryImport(Library, EntryPoint = "SystemNative_Stat")]
    public static partial int Stat(byte* path, FileStatus* status);

    [LibraryImport(Library, EntryPoint = "SystemNative_LStat")]
    public static partial int LStat(byte* path, FileStatus* status);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_LStat",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int LStat(string path, out FileStatus status);

    [LibraryImport(Library, EntryPoint = "SystemNative_FStat")]
    public static partial int FStat(nint fd, out FileStatus status);

    [LibraryImport(Library, EntryPoint = "SystemNative_FLock")]
    public static partial int FLock(nint fd, LockOperation operation);

    [LibraryImport(Library, EntryPoint = "SystemNative_LockFileRegion")]
    public static partial int LockFileRegion(nint fd, long offset, long length, RangeLock type);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_Rename",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int Rename(string from, string to);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_MkDir",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int MkDir(string path, UnixFileMode mode);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_Link",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int Link(string existing, string path);

    [LibraryImport(Library, EntryPoint = "SystemNative_LSeek")]
    public static partial long LSeek(nint fd, long offset, SeekOrigin origin);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_Open",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial nint Open(string path, OpenFlags flags, int mode);

    [LibraryImport(Library, EntryPoint = "SystemNative_Open")]
    public static partial nint Open(byte* path, OpenFlags flags, int mode);

    [LibraryImport(Library, EntryPoint = "SystemNative_OpenDir")]
    public static partial nint OpenDir(byte* path);

    [LibraryImport(Library, EntryPoint = "SystemNative_GetAllMountPoints")]
    public static partial int GetAllMountPoints(nint onFound, void* context);

    [LibraryImport(Library, EntryPoint = "SystemNative_Close")]
    public static partial int Close(nint fd);

    [LibraryImport(Library, EntryPoint = "SystemNative_Read")]
    public static partial int Read(nint fd, byte* buffer, int count);

    [LibraryImport(Library, EntryPoint = "SystemNative_FcntlSetFD")]
    public static partial int SetDescriptorFlags(nint fd, int flags);

    [LibraryImport(Library, EntryPoint = "SystemNative_Poll")]
    public static partial Pal Poll(PollEvent* events, uint count, int timeout, uint* triggered);

    [LibraryImport(Library, EntryPoint = "SystemNative_Send")]
    public static partial Pal Send(nint socket, byte* buffer, int count, int flags, out int sent);

    [LibraryImport(Library, EntryPoint = "SystemNative_INotifyInit")]
    public static partial nint INotifyInit();

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_INotifyAddWatch",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int INotifyAddWatch(nint fd, string path, InotifyMask mask);

    [LibraryImport(Library, EntryPoint = "SystemNative_INotifyRemoveWatch")]
    public static partial int INotifyRemoveWatch(nint fd, int watch);

    [LibraryImport(Library, EntryPoint = "SystemNative_MMap")]
    public static partial nint MMap(
        nint address,
        ulong length,
        Protection protection,
        MapFlags flags,
        nint fd,
        long offset
    );

    [LibraryImport(Library, EntryPoint = "SystemNative_MUnmap")]
    public static partial int MUnmap(nint address, ulong length);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    public static partial int MProtect(nint address, nuint length, Protection protection);

    [LibraryImport("libc", EntryPoint = "dirfd")]
    public static partial int DirFd(nint directory);

    [LibraryImport("libc", EntryPoint = "dup2")]
    public static partial int Dup2(int from, int to);

    [LibraryImport(
        Library,
        EntryPoint = "SystemNative_GetEnv",
        StringMarshalling = StringMarshalling.Utf8
    )]
    private static partial nint GetEnv(string name);

    [LibraryImport(Library, EntryPoint = "SystemNative_GetGroups")]
    private static partial int GetGroups(int count, int* groups);

    [LibraryImport("libc", EntryPoint = "umask")]
    private static partial UnixFileMode SetUmask(UnixFileMode mask);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int fd, int command, int value);
}
