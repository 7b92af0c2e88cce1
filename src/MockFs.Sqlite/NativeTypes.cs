using System.Runtime.InteropServices;

namespace MockFs.Sqlite;

// The layouts and numbers of sqlite3.h.

internal enum Code
{
    Ok = 0,
    Busy = 5,
    ReadOnly = 8,
    IOError = 10,
    NotFound = 12,
    Full = 13,
    CannotOpen = 14,
    ReadError = IOError | (1 << 8),
    ShortRead = IOError | (2 << 8),
    WriteError = IOError | (3 << 8),
    SyncError = IOError | (4 << 8),
    TruncateError = IOError | (6 << 8),
    DeleteError = IOError | (10 << 8),
    AccessError = IOError | (13 << 8),
    NothingToDelete = IOError | (23 << 8),
    CorruptFileSystem = IOError | (33 << 8),
    ReadOnlyDirectory = ReadOnly | (6 << 8),
}

[Flags]
internal enum OpenFlags
{
    ReadOnly = 0x1,
    ReadWrite = 0x2,
    Create = 0x4,
    DeleteOnClose = 0x8,
    Exclusive = 0x10,
    MainDatabase = 0x100,
    Journals = 0x800 | 0x4000 | 0x8_0000,
}

internal enum LockLevel
{
    None,
    Shared,
    Reserved,
    Pending,
    Exclusive,
}

[Flags]
internal enum SlotFlags
{
    Unlock = 1,
    Lock = 2,
    Shared = 4,
    Exclusive = 8,
}

internal enum FileControl
{
    PersistWal = 10,
    HasMoved = 20,
}

/// <summary><c>sqlite3_vfs</c> up to its version 2, and then what a <see cref="Vfs"/> keeps in it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeVfs
{
    public int Version;
    public int FileSize;
    public int MaxPathLength;
    public NativeVfs* Next;
    public nint Name;
    public nint Data;
    public delegate* unmanaged[Cdecl]<
        NativeVfs*,
        byte*,
        NativeFile*,
        OpenFlags,
        OpenFlags*,
        Code> Open;
    public delegate* unmanaged[Cdecl]<NativeVfs*, byte*, int, Code> Delete;
    public delegate* unmanaged[Cdecl]<NativeVfs*, byte*, int, int*, Code> Access;
    public delegate* unmanaged[Cdecl]<NativeVfs*, byte*, int, byte*, Code> FullPath;
    public nint LoadLibrary,
        LoadError,
        FindSymbol,
        CloseLibrary,
        Randomness,
        Sleep,
        CurrentTime,
        LastError,
        CurrentTime64;

    /// <summary>A weak handle to the <see cref="Vfs"/>.</summary>
    public nint Owner;
}

/// <summary><c>sqlite3_file</c>, and then a handle to the <see cref="DatabaseFile"/>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeFile
{
    public nint* Methods;
    public nint Owner;
}
