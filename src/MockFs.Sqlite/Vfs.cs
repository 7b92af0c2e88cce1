using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sqlite;

/// <summary>
/// One mock, or the guard, as a file system of SQLite's. It hands the paths that are not the mock's to a real one. A mock has
/// its own so that a connection stays with it in every flow, and so that SQLite's shared cache never joins two mocks.
/// </summary>
internal sealed unsafe class Vfs
{
    private static readonly ConditionalWeakTable<object, Dictionary<nint, Vfs>> ByOwner = [];
    private static readonly ConditionalWeakTable<object, Vfs> ByConnection = [];

    /// <summary>
    /// The structs that have been registered with SQLite, by the real file system behind them. A
    /// late finalizer may still look at one, so they are used again and never freed.
    /// </summary>
    private static readonly Dictionary<nint, Queue<nint>> Registered = [];

    [ThreadStatic]
    private static Exception? refusal;

    private static int count;

    private readonly Mount? mount;
    private readonly NativeVfs* real;

    private Vfs(Mount? mount, Library library, NativeVfs* real)
    {
        this.mount = mount;
        this.real = real;
        Library = library;
        var native = TakeNative(library, real);
        var owner = GCHandle.FromIntPtr(native->Owner);
        owner.Target = this;
        Name = Marshal.PtrToStringUTF8(native->Name)!;
    }

    public string Name { get; }

    public Library Library { get; }

    /// <summary>Null for a connection that is the disk's, or to a shared memory database.</summary>
    public static Vfs? OfConnection(object connection) =>
        ByConnection.TryGetValue(connection, out var vfs) ? vfs : null;

    /// <summary>Null if SQLite has no file system of that name, which it reports itself.</summary>
    public static Vfs? For(object owner, Library library, string realName)
    {
        var real = library.FindVfs(realName);
        if (real is null)
        {
            return null;
        }

        lock (Registered)
        {
            var byReal = ByOwner.GetOrCreateValue(owner);
            if (!byReal.TryGetValue((nint)real, out var vfs))
            {
                vfs = new(owner as Mount, library, real);
                byReal.Add((nint)real, vfs);
            }

            return vfs;
        }
    }

    /// <summary>What has been refused on this thread since the last call.</summary>
    public static Exception? TakeRefusal()
    {
        var taken = refusal;
        refusal = null;
        return taken;
    }

    public void KeepAliveWith(object connection) => ByConnection.AddOrUpdate(connection, this);

    /// <summary>The oldest registered struct if its owner has been collected, or else a new one.</summary>
    private static NativeVfs* TakeNative(Library library, NativeVfs* real)
    {
        if (!Registered.TryGetValue((nint)real, out var all))
        {
            all = new();
            Registered.Add((nint)real, all);
        }

        var isOldestFree =
            all.TryPeek(out var oldest)
            && GCHandle.FromIntPtr(((NativeVfs*)oldest)->Owner).Target is null;
        var native = isOldestFree ? (NativeVfs*)all.Dequeue() : Register(library, real);
        all.Enqueue((nint)native);

        // The queue turns by one, so that a struct whose owner lives long does not stay at the
        // front.
        all.Enqueue(all.Dequeue());
        return native;
    }

    /// <summary>Clocks, randomness and extensions stay the real one's.</summary>
    private static NativeVfs* Register(Library library, NativeVfs* real)
    {
        var native = (NativeVfs*)NativeMemory.AllocZeroed((nuint)sizeof(NativeVfs));
        Buffer.MemoryCopy(
            real,
            native,
            sizeof(NativeVfs),
            (byte*)(real->Version < 2 ? &native->CurrentTime64 : &native->Owner) - (byte*)native
        );
        native->Version = Math.Min(real->Version, 2);
        native->FileSize = Math.Max(real->FileSize, sizeof(NativeFile));
        native->Next = null;
        native->Name = Marshal.StringToCoTaskMemUTF8($"mockfs-{++count}");
        native->Open = &Open;
        native->Delete = &Delete;
        native->Access = &Access;
        native->FullPath = &FullPath;
        native->Owner = GCHandle.ToIntPtr(GCHandle.Alloc(null, GCHandleType.WeakTrackResurrection));
        library.Register(native);
        return native;
    }

    private static Vfs Of(NativeVfs* native) => (Vfs)GCHandle.FromIntPtr(native->Owner).Target!;

    private static void Answer(OpenFlags* outFlags, OpenFlags flags)
    {
        if (outFlags is not null)
        {
            *outFlags = flags;
        }
    }

    private static string Text(byte* name) => Marshal.PtrToStringUTF8((nint)name)!;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Open(
        NativeVfs* native,
        byte* name,
        NativeFile* file,
        OpenFlags flags,
        OpenFlags* outFlags
    )
    {
        file->Methods = null;
        try
        {
            var vfs = Of(native);
            var path = name is null ? null : Text(name);
            if (flags.HasFlag(OpenFlags.Log) && vfs.IsGuarded(Journals.DatabaseOf(path!)!))
            {
                GuardedReader.OpenLog(file, path!);
                Answer(outFlags, OpenFlags.ReadOnly | OpenFlags.Log);
                return Code.Ok;
            }

            var intent = flags.HasFlag(OpenFlags.ReadWrite) ? Intent.Write : Intent.Read;
            using var making = vfs.LetMakeReal(path, intent);

            // Even a reader is served from memory. SQLite's own file system would not see a later
            // write there, and makes files beside a database that it only reads.
            using var route = path is null
                ? vfs.RouteTempFile(out path)
                : vfs.Route(path, intent, Reach.Bytes | vfs.ReachOfJournal(path));
            if (route.Mount?.Volume is not { } volume)
            {
                return vfs.OpenReal(name, file, flags, outFlags, route.Loan);
            }

            if (name is not null && !Layers.IsSystem(vfs.real))
            {
                refusal = Layers.CannotKeep(vfs.real, path!);
                return Code.CannotOpen;
            }

            var result = DatabaseFile.Open(volume, path!, ref flags, out var opened);
            if (result == Code.Ok)
            {
                FileCalls.Attach(file, opened);
                Answer(outFlags, flags);
            }

            return result;
        }
        catch (Exception exception)
        {
            refusal = exception as RealDiskException;
            return Code.CannotOpen;
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Delete(NativeVfs* native, byte* name, int syncsDirectory)
    {
        try
        {
            var vfs = Of(native);
            var path = Text(name);
            using var route = vfs.Route(path, Intent.Remove, Reach.Node);
            if (route.Mount?.Volume is not { } volume)
            {
                return vfs.real->Delete(vfs.real, name, syncsDirectory);
            }

            var error = volume.Unlink(path) & ~Error.Injected;
            if (error == Error.None && syncsDirectory != 0)
            {
                volume.FlushDirectory(volume.Syntax.ParentOf(path));
            }

            return error switch
            {
                Error.None => Code.Ok,
                Error.NotFound or Error.ParentNotFound => Code.NothingToDelete,
                _ => Code.DeleteError,
            };
        }
        catch (Exception)
        {
            return Code.DeleteError;
        }
    }

    /// <summary>Question 0 is whether a file exists, which an empty one does not. The other is whether it can be read and written.</summary>
    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code Access(NativeVfs* native, byte* name, int question, int* answer)
    {
        try
        {
            var vfs = Of(native);
            var path = Text(name);
            using var route = vfs.Route(path, Intent.Read, Reach.Node);
            if (route.Mount?.Volume is not { } volume)
            {
                return vfs.real->Access(vfs.real, name, question, answer);
            }

            var error = volume.Stat(path, Follow.Always, out var info);
            var isSo =
                error == Error.None
                && (
                    question == 0
                        ? info.Kind != EntryKind.File || info.Length > 0
                        : volume.CheckAccess(path, Permission.Read | Permission.Write) == Error.None
                );
            *answer = isSo ? 1 : 0;
            return error == (Error.DeviceFailure | Error.Injected) ? Code.AccessError : Code.Ok;
        }
        catch (Exception)
        {
            return Code.AccessError;
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static Code FullPath(NativeVfs* native, byte* name, int size, byte* result)
    {
        try
        {
            var vfs = Of(native);
            return vfs.WriteFullPath(vfs.WithoutDotDots(Text(name), result, size), result, size);
        }
        catch (Exception exception)
        {
            refusal = exception as RealDiskException;
            return Code.CannotOpen;
        }
    }

    /// <summary>A journal must lie beside the database itself, whichever link led to that.</summary>
    private static string FollowLinks(Volume volume, string path)
    {
        lock (volume.Gate)
        {
            return volume.Resolve(path, Follow.Always, out var found, asOwner: true) != Error.None
                ? path
                : found.Entry?.GetPath() ?? Path.Join(found.Parent.Entry.GetPath(), found.Name);
        }
    }

    private Code WriteFullPath(string path, byte* result, int size)
    {
        // A URI spells a drive's path as "/C:/data".
        if (mount?.Volume.Syntax.HasDrives == true && path is ['/', _, ':', ..])
        {
            path = path[1..];
        }

        path = mount?.GetFullPath(path) ?? path;
        using var route = Router.Route(mount, path, Intent.Read, Reach.Node);
        if (route.Mount?.Volume is { } volume)
        {
            return Unix.MockPath.TryWrite(FollowLinks(volume, route.RealPath ?? path), result, size)
                ? Code.Ok
                : Code.CannotOpen;
        }

        fixed (byte* full = Encoding.UTF8.GetBytes((route.RealPath ?? path) + '\0'))
        {
            return real->FullPath(real, full, size, result);
        }
    }

    /// <summary>On Unix, <c>..</c> goes up from where the links before it have led. The buffer is only for the work.</summary>
    private string WithoutDotDots(string path, byte* buffer, int size)
    {
        const string Up = "/../";
        if (mount is null || mount.Volume.Rules == Rules.Windows)
        {
            return path;
        }

        for (
            var at = path.IndexOf(Up, StringComparison.Ordinal);
            at >= 0;
            at = path.IndexOf(Up, StringComparison.Ordinal)
        )
        {
            // A real file system adds a note in the upper bits when it has followed a link.
            var isResolved = (byte)WriteFullPath(path[..(at + 1)], buffer, size) == 0;
            if (!isResolved)
            {
                break;
            }

            var folder = Path.TrimEndingDirectorySeparator(Text(buffer));
            path = Path.Join(Path.GetDirectoryName(folder) ?? folder, path[(at + Up.Length)..]);
        }

        return path;
    }

    /// <summary>Whether this is the guard, and would refuse a change to a path.</summary>
    private bool IsGuarded(string path) =>
        mount is null
        && Guard.Applies
        && DiskAccess.Decide(null, path, Intent.Write) is Verdict.Mock or Verdict.LeadsOut;

    /// <summary>
    /// Throws if the disk would need another path. SQLite has been given one with no link in it,
    /// and cannot be given another now.
    /// </summary>
    private Route Route(string path, Intent intent, Reach reach = Reach.Usual)
    {
        if (IsJournalOfListed(path))
        {
            return default;
        }

        var route = Router.Route(mount, path, intent, reach);
        if (route.RealPath is not null)
        {
            route.Dispose();
            throw Mount.CannotRedirect(path);
        }

        return route;
    }

    /// <summary>
    /// Whether a path is the journal or log of a database that the user has listed as real. Those
    /// must be real too, or the database would lose commits.
    /// </summary>
    private bool IsJournalOfListed(string path) =>
        (mount?.Passthrough ?? Guard.Allowed).Length > 0
        && Journals.DatabaseOf(path) is { } database
        && DiskAccess.Decide(mount, database, Intent.Write) == Verdict.Disk;

    /// <summary>An open database cannot be handed over. So while a child runs a new one is real from the start, and a real one's journal always is.</summary>
    private IDisposable? LetMakeReal(string? path, Intent intent)
    {
        if (path is null || intent == Intent.Read || mount?.Overlay?.HandOver is not { } handOver)
        {
            return null;
        }

        var isNeeded = Journals.DatabaseOf(path) is { } database
            ? handOver.IsShared(database)
            : handOver.HasChildren;
        return isNeeded ? handOver.LetMake(path, "SQLite") : null;
    }

    /// <summary>
    /// The journal of a database in memory stays in memory, even in a folder that has been handed
    /// over.
    /// </summary>
    private Reach ReachOfJournal(string path) =>
        mount?.Overlay?.HandOver is not null
        && Journals.DatabaseOf(path) is { } database
        && mount.OwnershipOf(database) == Ownership.Entry
            ? Reach.Unshared
            : Reach.Usual;

    /// <summary>A file with no name is the mock's, even if the temp directory is real.</summary>
    private Route RouteTempFile(out string path)
    {
        path = Path.Join(KnownFolders.Temp, $"etilqs_{Guid.NewGuid():N}");
        return mount?.Overlay?.Route(path, Intent.Write, Reach.Usual) ?? new(mount);
    }

    /// <summary>The connection's owner has allowed it, so <see cref="RealVfs"/> must not ask the calling flow as well.</summary>
    private Code OpenReal(
        byte* name,
        NativeFile* file,
        OpenFlags flags,
        OpenFlags* outFlags,
        ILoan? loan
    )
    {
        var result = RealDisk.Run(() => real->Open(real, name, file, flags, outFlags));
        var isDatabase =
            result == Code.Ok && name is not null && flags.HasFlag(OpenFlags.MainDatabase);
        if (isDatabase && IsGuarded(Text(name)))
        {
            GuardedReader.HideIndex(file);
        }
        else if (isDatabase && loan is not null)
        {
            LentDatabase.Follow(file, loan.TrackDatabase(Text(name)));
        }

        return result;
    }
}
