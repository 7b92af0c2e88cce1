using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Sqlite;

/// <summary>
/// Checks each database that one of SQLite's own file systems is asked to open. <c>ATTACH</c> and
/// <c>VACUUM INTO</c> reach those without passing a mock's <see cref="Vfs"/>: by naming one in a
/// URI, or from a shared memory database, which belongs to no mock.
/// </summary>
internal static unsafe class RealVfs
{
    /// <summary>Each file system's own function for opening files, which <see cref="Open"/> has replaced.</summary>
    private static readonly ConcurrentDictionary<nint, nint> Originals = [];

    /// <summary>Takes over the opening of files in each file system that SQLite has by now.</summary>
    public static void Watch(Library library)
    {
        lock (Originals)
        {
            for (var vfs = library.FindVfs(null); vfs is not null; vfs = vfs->Next)
            {
                if (Layers.IsSystem(vfs) && Originals.TryAdd((nint)vfs, (nint)vfs->Open))
                {
                    vfs->Open = &Open;
                }
            }
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Open(
        NativeVfs* vfs,
        byte* name,
        NativeFile* file,
        OpenFlags flags,
        OpenFlags* outFlags
    )
    {
        try
        {
            // A journal belongs to a database that has been let through.
            var isDatabase = name is not null && flags.HasFlag(OpenFlags.MainDatabase);
            if (isDatabase && !MayOpen(Marshal.PtrToStringUTF8((nint)name)!, flags))
            {
                file->Methods = null;
                return Code.CannotOpen;
            }

            var open = (delegate* unmanaged[Cdecl]<
                NativeVfs*,
                byte*,
                NativeFile*,
                OpenFlags,
                OpenFlags*,
                Code>)OriginalOf(vfs);
            var result = open(vfs, name, file, flags, outFlags);
            if (result == Code.Ok && isDatabase && !flags.HasFlag(OpenFlags.ReadWrite))
            {
                RefuseIfItHasLog(Marshal.PtrToStringUTF8((nint)name)!, file);
            }

            return result;
        }
        catch (Exception)
        {
            // A refusal has been recorded, and no exception may cross SQLite's code.
            file->Methods = null;
            return Code.CannotOpen;
        }
    }

    /// <summary>Even to read a database in WAL mode, SQLite's own file system makes and deletes files beside it.</summary>
    private static void RefuseIfItHasLog(string path, NativeFile* file)
    {
        const int VersionOffset = 18;
        const byte WalVersion = 2;
        var active = Router.Active;
        var mayWrite =
            (active is null && !Guard.Applies)
            || DiskAccess.Decide(active, path, Intent.Write) is Verdict.Disk or Verdict.ToolsFile;
        if (mayWrite)
        {
            return;
        }

        byte version = 0;
        file->Methods->Read(file, (nint)(&version), 1, VersionOffset);
        if (version == WalVersion || RealDisk.Has(path + "-wal"))
        {
            file->Methods->Close(file);
            throw Refuse(path);
        }
    }

    /// <summary>A file system that was made as a copy of another has our function too, and the other's data.</summary>
    private static nint OriginalOf(NativeVfs* vfs) =>
        Originals.TryGetValue((nint)vfs, out var original)
            ? original
            : Originals.First(pair => ((NativeVfs*)pair.Key)->Data == vfs->Data).Value;

    private static bool MayOpen(string path, OpenFlags flags)
    {
        if (RealDisk.IsActive && !RealDisk.IsThroughSuite)
        {
            return true;
        }

        var intent = flags.HasFlag(OpenFlags.ReadWrite) ? Intent.Write : Intent.Read;
        var active = Router.Active;
        using var route = Router.Route(active, path, intent);
        if (route.Mount is not { } mount)
        {
            return route.RealPath is null;
        }

        if (mount != active)
        {
            return false;
        }

        var isShown = mount.ShowsDisk && mount.OwnershipOf(path) == Ownership.None;
        if (intent == Intent.Read && isShown)
        {
            return true;
        }

        throw Refuse(path);
    }

    private static RealDiskException Refuse(string path) =>
        Refusals.Record(
            path,
            $"MockFs refused to let SQLite open '{path}' on the real disk. A mock cannot serve a file that is attached with 'vfs=' in its name, "
                + "or to a connection that is not that mock's, such as one to a shared memory database. "
                + "Attach it by its plain path to a connection of the mock's, or make it real with Mock.Bypass, Passthrough or a MockFsAllow item."
        );
}
