using System.Runtime.InteropServices;

namespace MockFs.WindowsApi;

/// <summary>The real entry points that the library itself needs. These imports are its own, so they are never redirected.</summary>
internal static unsafe partial class Native
{
    public const nint InvalidHandle = -1;

    private const string Library = "kernel32.dll";

    /// <summary>A full path in the form that may have any length.</summary>
    public static string LongPath(string path) => WithPrefix(@"\\?\", path);

    /// <summary>The opposite of <see cref="Storage.Syntax.WithoutDevicePrefix"/>, for a full path.</summary>
    public static string WithPrefix(string prefix, string path) =>
        path.StartsWith(@"\\", StringComparison.Ordinal)
            ? $"{prefix}UNC{path[1..]}"
            : prefix + path;

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial uint GetFullPathNameW(
        string path,
        uint size,
        char* buffer,
        nint filePart
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial nint CreateFileW(
        string path,
        Rights rights,
        FileShare share,
        nint security,
        FileMode disposition,
        OpenFlags flags,
        nint template
    );

    [LibraryImport(Library)]
    public static partial nint CreateFileW(
        char* path,
        Rights rights,
        FileShare share,
        SecurityAttributes* security,
        FileMode disposition,
        OpenFlags flags,
        nint template
    );

    [LibraryImport(Library)]
    public static partial int CloseHandle(nint handle);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int CreateDirectoryW(string path, nint security);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int CreateHardLinkW(string path, string existing, nint security);

    [LibraryImport(Library)]
    public static partial int LockFile(
        nint handle,
        uint offsetLow,
        int offsetHigh,
        uint countLow,
        int countHigh
    );

    [LibraryImport(Library)]
    public static partial nint CreateIoCompletionPort(
        nint handle,
        nint port,
        nuint key,
        int threads
    );

    [LibraryImport(Library)]
    public static partial int GetFileInformationByHandle(
        nint handle,
        HandleInformation* information
    );

    [LibraryImport(Library)]
    public static partial int GetFileInformationByHandleEx(
        nint handle,
        InformationClass kind,
        void* information,
        int size
    );

    [LibraryImport(Library)]
    public static partial int SetFilePointerEx(
        nint handle,
        long offset,
        out long position,
        SeekOrigin origin
    );

    [LibraryImport(Library)]
    public static partial nint CreateFileMappingW(
        nint handle,
        nint security,
        PageProtection protection,
        int lengthHigh,
        uint lengthLow,
        char* name
    );

    [LibraryImport(Library)]
    public static partial nint MapViewOfFile(
        nint section,
        ViewAccess access,
        int offsetHigh,
        uint offsetLow,
        nint size
    );

    [LibraryImport(Library)]
    public static partial int PostQueuedCompletionStatus(
        nint port,
        int count,
        nuint key,
        IoRequest* overlapped
    );

    [LibraryImport(Library)]
    public static partial int GetLogicalDrives();

    [LibraryImport(Library)]
    public static partial nint VirtualAlloc(
        nint address,
        nuint size,
        MemoryState state,
        PageProtection protection
    );

    [LibraryImport(Library)]
    public static partial int VirtualFree(nint address, nuint size, MemoryState state);

    [LibraryImport("crypt32.dll")]
    public static partial int CryptQueryObject(
        int type,
        nint* blob,
        int contents,
        int formats,
        int flags,
        nint encoding,
        nint content,
        nint format,
        nint store,
        nint message,
        nint context
    );

    [DllImport("advapi32.dll")]
    public static extern int GetSecurityDescriptorLength(nint descriptor);
}
