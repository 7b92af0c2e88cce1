using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MockFs.OnDisk;

namespace MockFs.Sqlite;

/// <summary>
/// Lets a guarded connection read a real database in WAL mode. On a disk even a reader makes a log and an index beside the
/// database. This one is told that it cannot have the index, so SQLite builds its own from the log before each transaction.
/// </summary>
internal static unsafe class GuardedReader
{
    /// <summary>The tables of real databases' methods, each with its copy that has no index.</summary>
    private static readonly Dictionary<nint, nint> Copies = [];

    private static readonly FileMethods* LogMethods = MakeLogMethods();

    /// <summary>Takes the index away from a real database that has just been opened.</summary>
    public static void HideIndex(NativeFile* database)
    {
        if (database->Methods->Version < 2 || database->Methods->MapIndex is null)
        {
            return;
        }

        lock (Copies)
        {
            if (!Copies.TryGetValue((nint)database->Methods, out var copy))
            {
                copy = (nint)WithoutIndex(database->Methods);
                Copies[(nint)database->Methods] = copy;
            }

            database->Methods = (FileMethods*)copy;
        }
    }

    /// <summary>The log is looked for at each use, since a writer may make it later. Until then it is empty.</summary>
    public static void OpenLog(NativeFile* log, string path)
    {
        log->Owner = GCHandle.ToIntPtr(GCHandle.Alloc(path));
        log->Methods = LogMethods;
    }

    private static FileMethods* WithoutIndex(FileMethods* real)
    {
        var copy = FileMethods.Copy(real);
        copy->MapIndex = &MapIndex;
        copy->LockIndex = &LockIndex;
        return copy;
    }

    /// <summary>SQLite only reads a log that was opened for reading.</summary>
    private static FileMethods* MakeLogMethods()
    {
        var methods = FileMethods.Allocate();
        methods->Version = 1;
        methods->Close = &Close;
        methods->Read = &Read;
        methods->Write = &Write;
        methods->Truncate = &Truncate;
        methods->Sync = &Sync;
        methods->GetSize = &GetSize;
        methods->Control = &Control;
        methods->GetSectorSize = &FileCalls.GetSectorSize;
        methods->GetCharacteristics = &FileCalls.GetCharacteristics;
        return methods;
    }

    private static long UseLog(
        NativeFile* log,
        Func<Microsoft.Win32.SafeHandles.SafeFileHandle, long> use
    )
    {
        var path = (string)GCHandle.FromIntPtr(log->Owner).Target!;
        return RealDisk.Run(() =>
        {
            using var handle = File.Exists(path) ? Disk.Open(path) : null;
            return handle is null ? 0 : use(handle);
        });
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code MapIndex(NativeFile* file, int region, int size, int mayExtend, nint result)
    {
        *(nint*)result = 0;
        return Code.ReadOnlyCannotInitialize;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code LockIndex(NativeFile* file, int first, int count, SlotFlags flags) =>
        Code.Ok;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Close(NativeFile* log)
    {
        GCHandle.FromIntPtr(log->Owner).Free();
        return Code.Ok;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Read(NativeFile* log, nint buffer, int count, long offset)
    {
        try
        {
            new Span<byte>((void*)buffer, count).Clear();
            var read = UseLog(log, handle =>
                RandomAccess.Read(handle, new Span<byte>((void*)buffer, count), offset)
            );
            return read == count ? Code.Ok : Code.ShortRead;
        }
        catch (Exception)
        {
            return Code.ReadError;
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code GetSize(NativeFile* log, nint result)
    {
        try
        {
            *(long*)result = UseLog(log, RandomAccess.GetLength);
            return Code.Ok;
        }
        catch (Exception)
        {
            return Code.IOError;
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Write(NativeFile* log, nint buffer, int count, long offset) =>
        Code.ReadOnly;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Truncate(NativeFile* log, long length) => Code.ReadOnly;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Sync(NativeFile* log, int flags) => Code.Ok;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Control(NativeFile* log, FileControl operation, nint argument) =>
        Code.NotFound;
}
