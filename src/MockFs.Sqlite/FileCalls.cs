using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MockFs.Sqlite;

/// <summary><c>sqlite3_io_methods</c> for a <see cref="DatabaseFile"/>. No exception may cross back into native code.</summary>
internal static unsafe class FileCalls
{
    private const int SectorSize = 4096;

    /// <summary>A crash harms only the bytes that were being written, as SQLite takes every usual disk to promise.</summary>
    private const int PowersafeOverwrite = 0x1000;

    private static readonly FileMethods* Methods = MakeTable();

    public static void Attach(NativeFile* native, DatabaseFile file)
    {
        native->Owner = GCHandle.ToIntPtr(GCHandle.Alloc(file));
        native->Methods = Methods;
    }

    private static FileMethods* MakeTable()
    {
        var methods = FileMethods.Allocate();
        methods->Version = 3;
        methods->Close = &Close;
        methods->Read = &Read;
        methods->Write = &Write;
        methods->Truncate = &Truncate;
        methods->Sync = &Sync;
        methods->GetSize = &GetSize;
        methods->Lock = &Lock;
        methods->Unlock = &Unlock;
        methods->IsReserved = &IsReserved;
        methods->Control = &Control;
        methods->GetSectorSize = &GetSectorSize;
        methods->GetCharacteristics = &GetCharacteristics;
        methods->MapIndex = &MapIndex;
        methods->LockIndex = &LockIndex;
        methods->Barrier = &Barrier;
        methods->UnmapIndex = &UnmapIndex;
        methods->Fetch = &Fetch;
        methods->Unfetch = &Unfetch;
        return methods;
    }

    private static Code Run<T>(
        NativeFile* native,
        T arguments,
        Func<DatabaseFile, T, Code> call,
        bool isEnding = false
    )
    {
        try
        {
            var file = (DatabaseFile)GCHandle.FromIntPtr(native->Owner).Target!;
            return file.IsCutOff && !isEnding ? Code.IOError : call(file, arguments);
        }
        catch (Exception)
        {
            return Code.IOError;
        }
    }

    private static Code Answer<T>(nint result, T value)
        where T : unmanaged
    {
        *(T*)result = value;
        return Code.Ok;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Close(NativeFile* native)
    {
        var result = Run(native, 0, static (file, _) => file.Close(), isEnding: true);
        GCHandle.FromIntPtr(native->Owner).Free();
        return result;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Read(NativeFile* native, nint buffer, int count, long offset) =>
        Run(native, (buffer, count, offset), static (file, call) =>
            file.Read(new Span<byte>((void*)call.buffer, call.count), call.offset)
        );

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Write(NativeFile* native, nint buffer, int count, long offset) =>
        Run(native, (buffer, count, offset), static (file, call) =>
            file.Write(new ReadOnlySpan<byte>((void*)call.buffer, call.count), call.offset)
        );

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Truncate(NativeFile* native, long length) =>
        Run(native, length, static (file, length) => file.Truncate(length));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Sync(NativeFile* native, int flags) =>
        Run(native, 0, static (file, _) => file.Sync());

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code GetSize(NativeFile* native, nint result) =>
        Run(native, result, static (file, result) => Answer(result, file.Length));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Lock(NativeFile* native, LockLevel level) =>
        Run(native, level, static (file, level) => file.Lock(level));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Unlock(NativeFile* native, LockLevel level) =>
        Run(native, level, static (file, level) => file.Locks.Lower(file, level));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code IsReserved(NativeFile* native, nint result) =>
        Run(native, result, static (file, result) => Answer(result, file.Locks.IsReserved ? 1 : 0));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Control(NativeFile* native, FileControl operation, nint argument) =>
        Run(native, (operation, argument), static (file, call) => call.operation switch
            {
                FileControl.HasMoved => Answer(call.argument, file.HasMoved ? 1 : 0),

                FileControl.PersistWal => Answer(
                    call.argument,
                    file.SetKeepsWal(*(int*)call.argument)
                ),
                FileControl.MapSize => Answer(
                    call.argument,
                    file.ExchangeMapSize(*(long*)call.argument)
                ),
                _ => Code.NotFound,
            });

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    public static int GetSectorSize(NativeFile* native) => SectorSize;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    public static int GetCharacteristics(NativeFile* native) => PowersafeOverwrite;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code MapIndex(
        NativeFile* native,
        int region,
        int size,
        int mayExtend,
        nint result
    ) => Run(native, (region, size, mayExtend, result), static (file, call) =>
        {
            var code = file.Index.Map(
                file,
                call.region,
                call.size,
                call.mayExtend != 0,
                out var address
            );
            Answer(call.result, address);
            return code;
        });

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code LockIndex(NativeFile* native, int first, int count, SlotFlags flags) =>
        Run(native, (first, count, flags), static (file, call) =>
            file.Index.Lock(file, call.first, call.count, call.flags)
        );

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Barrier(NativeFile* native) => Interlocked.MemoryBarrier();

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code UnmapIndex(NativeFile* native, int deletes) =>
        Run(
            native,
            deletes != 0,
            static (file, deletes) => file.Index.Leave(file, deletes),
            isEnding: true
        );

    /// <summary>No page is mapped, so SQLite reads it.</summary>
    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Fetch(NativeFile* native, long offset, int count, nint result) =>
        Answer<nint>(result, 0);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Unfetch(NativeFile* native, long offset, nint page) => Code.Ok;
}
