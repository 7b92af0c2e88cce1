using System.Runtime.InteropServices;

namespace MockFs.Windows;

/// <summary>The real entry points that the library itself needs. These imports are its own, so they are never redirected.</summary>
internal static unsafe partial class Native
{
    private const string Library = "kernel32.dll";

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

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial byte CreateSymbolicLinkW(string path, char* target, int flags);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    public static partial nint FindFirstFileExW(
        string path,
        int level,
        FindData* data,
        int search,
        nint filter,
        int flags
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
}
