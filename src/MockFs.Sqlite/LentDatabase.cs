using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MockFs.Sqlite;

/// <summary>Tells a loan when SQLite closes a database in its real folder, which SQLite's own file system has opened.</summary>
internal static unsafe class LentDatabase
{
    /// <summary>The tables of real databases' methods, each with its copy whose <c>Close</c> is this class's.</summary>
    private static readonly ConcurrentDictionary<nint, nint> Copies = [];

    private static readonly ConcurrentDictionary<nint, (nint Methods, IDisposable Use)> Open = [];

    /// <param name="database">One that has just been opened.</param>
    /// <param name="use">Is disposed when that has been closed.</param>
    public static void Follow(NativeFile* database, IDisposable use)
    {
        Open[(nint)database] = ((nint)database->Methods, use);
        database->Methods = (FileMethods*)Copies.GetOrAdd((nint)database->Methods, CopyTable);
    }

    private static nint CopyTable(nint real)
    {
        var copy = FileMethods.Copy((FileMethods*)real);
        copy->Close = &Close;
        return (nint)copy;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Close(NativeFile* database)
    {
        Open.TryRemove((nint)database, out var known);
        database->Methods = (FileMethods*)known.Methods;
        var result = database->Methods->Close(database);
        known.Use.Dispose();
        return result;
    }
}
