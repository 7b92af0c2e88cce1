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
    LockError = IOError | (15 << 8),
    NothingToDelete = IOError | (23 << 8),
    CorruptFileSystem = IOError | (33 << 8),
    ReadOnlyCannotInitialize = ReadOnly | (5 << 8),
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
    MainJournal = 0x800,
    SuperJournal = 0x4000,
    Log = 0x8_0000,
    Journals = MainJournal | SuperJournal | Log,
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
    MapSize = 18,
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

/// <summary><c>sqlite3_file</c>, and then a handle to the object behind it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeFile
{
    public FileMethods* Methods;
    public nint Owner;
}

/// <summary><c>sqlite3_io_methods</c>. Version 2 adds the index of WAL mode, and version 3 the last two.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct FileMethods
{
    public int Version;
    public delegate* unmanaged[Cdecl]<NativeFile*, Code> Close;
    public delegate* unmanaged[Cdecl]<NativeFile*, nint, int, long, Code> Read;
    public delegate* unmanaged[Cdecl]<NativeFile*, nint, int, long, Code> Write;
    public delegate* unmanaged[Cdecl]<NativeFile*, long, Code> Truncate;
    public delegate* unmanaged[Cdecl]<NativeFile*, int, Code> Sync;
    public delegate* unmanaged[Cdecl]<NativeFile*, nint, Code> GetSize;
    public delegate* unmanaged[Cdecl]<NativeFile*, LockLevel, Code> Lock;
    public delegate* unmanaged[Cdecl]<NativeFile*, LockLevel, Code> Unlock;
    public delegate* unmanaged[Cdecl]<NativeFile*, nint, Code> IsReserved;
    public delegate* unmanaged[Cdecl]<NativeFile*, FileControl, nint, Code> Control;
    public delegate* unmanaged[Cdecl]<NativeFile*, int> GetSectorSize;
    public delegate* unmanaged[Cdecl]<NativeFile*, int> GetCharacteristics;
    public delegate* unmanaged[Cdecl]<NativeFile*, int, int, int, nint, Code> MapIndex;
    public delegate* unmanaged[Cdecl]<NativeFile*, int, int, SlotFlags, Code> LockIndex;
    public delegate* unmanaged[Cdecl]<NativeFile*, void> Barrier;
    public delegate* unmanaged[Cdecl]<NativeFile*, int, Code> UnmapIndex;
    public delegate* unmanaged[Cdecl]<NativeFile*, long, int, nint, Code> Fetch;
    public delegate* unmanaged[Cdecl]<NativeFile*, long, nint, Code> Unfetch;

    /// <summary>An empty table, which is never freed.</summary>
    public static FileMethods* Allocate() =>
        (FileMethods*)NativeMemory.AllocZeroed((nuint)sizeof(FileMethods));

    /// <summary>A copy of a real file system's table, which may be of an earlier version, and so shorter.</summary>
    public static FileMethods* Copy(FileMethods* real)
    {
        var copy = Allocate();
        var end = real->Version switch
        {
            < 2 => (byte*)&copy->MapIndex,
            2 => (byte*)&copy->Fetch,
            _ => (byte*)(copy + 1),
        };
        Buffer.MemoryCopy(real, copy, sizeof(FileMethods), end - (byte*)copy);
        return copy;
    }
}
