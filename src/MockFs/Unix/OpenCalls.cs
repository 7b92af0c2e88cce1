using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>Opening, locking and closing. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class OpenCalls
{
    private const uint Ext4Magic = 0xEF53;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private static readonly bool TakesLocks = !(
        AppContext.TryGetSwitch("System.IO.DisableFileLocking", out var isDisabled)
            ? isDisabled
            : Environment
                .GetEnvironmentVariable("DOTNET_SYSTEM_IO_DISABLEFILELOCKING")
                ?.ToUpperInvariant()
                is "1"
                    or "TRUE"
    );

    public static nint? Open(ref byte* name, OpenFlags flags, UnixFileMode mode)
    {
        var pending = PendingOpen.Take();
        var writes =
            (
                flags
                & (
                    OpenFlags.WriteOnly
                    | OpenFlags.ReadWrite
                    | OpenFlags.Create
                    | OpenFlags.Truncate
                )
            ) != 0;
        var request = Decode(flags, mode, pending);
        var intent =
            pending.DeleteOnClose ? Intent.Change
            : writes ? Intent.Write
            : Intent.Read;
        if (Router.Active?.Volume.Rules == Rules.Windows)
        {
            request = pending.Mode == FileMode.Create ? WindowsRules.Superseding(request) : request;
            if (WindowsSyntax.IsNullDevice(MockPath.Decode(name, default)))
            {
                name = (byte*)PathBuffers.Hold("/dev/null", System.Text.Encoding.UTF8);
                return Native.Open(name, flags & ~(OpenFlags.Create | OpenFlags.Exclusive), 0);
            }
        }

        var reach =
            request.Has(OpenOptions.MustCreate | OpenOptions.NoFollow) ? Reach.LinkItself
            : pending.DeleteOnClose ? Reach.Target
            : Reach.Usual;
        var fd = intent == Intent.Read ? UntouchedFiles.Open(name, flags, request) : null;
        Span<char> buffer = stackalloc char[MockPath.BufferSize];
        while (fd is null)
        {
            using var path = new MockPath(ref name, intent, buffer, reach);
            if (path.Owner is { } mount)
            {
                OpenFile file = null!;
                var error = RefusedMove.AtOpen(mount.Volume)
                    ?? mount.Open(path.Text, request, out file);
                return error == Error.None ? Handles.Add(file) : Errno.Result(error);
            }

            if (path.Loan is not null || pending.DeleteOnClose)
            {
                return OpenReal(name, flags, request, path);
            }

            if (path.Overlay is not { } overlay)
            {
                return null;
            }

            var real = Native.Open(name, flags, 0);
            var isDone =
                real < 0
                || UntouchedFiles.TryKeep(new(overlay, real, path.Text.ToString(), request));
            fd = isDone ? real : null;
        }

        return fd;
    }

    public static nint? MksTemps(byte* template, int suffixLength)
    {
        const OpenFlags Flags = OpenFlags.ReadWrite | OpenFlags.Create | OpenFlags.Exclusive;
        while (TempName.TryFill(template, suffixLength))
        {
            var name = template;
            var fd = Open(ref name, Flags, Private) ?? Native.Open(name, Flags, (int)Private);
            if (fd >= 0 || !TempName.IsTaken)
            {
                return fd;
            }
        }

        return null;
    }

    public static int? Close(nint fd)
    {
        var real = fd;
        using var use = new HandleUse(ref real);
        switch (Handles.Remove(fd))
        {
            case MovedHandle moved:
                moved.Close();
                return 0;
            case OpenFile file:
                Handles.Close(file);
                return Handles.IsFake(fd) ? 0 : null;
            case Inotify inotify:
                inotify.Close();
                return 0;
            default:
                return null;
        }
    }

    public static int? FLock(ref nint fd, LockOperation operation)
    {
        using var use = new HandleUse(ref fd);

        if (Handles.Find(fd) is not OpenFile file)
        {
            // The library's own reading of a real file must not get in the way of that file's real users.
            return operation != LockOperation.Unlock && RealDisk.IsActive ? 0 : null;
        }

        var wanted =
            (operation & LockOperation.Exclusive) != 0 ? FileLock.Exclusive
            : (operation & LockOperation.Shared) != 0 ? FileLock.Shared
            : FileLock.None;
        var error = file.Volume.LockFile(file, wanted);

        // A diverted handle holds its real lock as well.
        return error == Error.None && !Handles.IsFake(fd) ? null : Errno.Result(error);
    }

    public static int? LockFileRegion(ref nint fd, long offset, long length, RangeLock type)
    {
        using var use = new HandleUse(ref fd);
        return Handles.Find(fd) is not OpenFile file ? null
            : offset < 0 || length < 0 ? Errno.Fail(Pal.EINVAL)
            : length - 1 > long.MaxValue - offset ? Errno.Fail(Pal.EOVERFLOW)
            : type != RangeLock.Unlock
            && (file.Access & (type == RangeLock.Read ? Access.Read : Access.Write)) == 0
                ? Errno.Fail(Pal.EBADF)
            : Errno.Result(file.Volume.LockRange(file, offset, length, type == RangeLock.Unlock));
    }

    public static uint? GetFileSystemType(ref nint fd)
    {
        using var use = new HandleUse(ref fd);
        return Handles.IsFake(fd) ? Ext4Magic : null;
    }

    /// <summary>.NET 11's form of <see cref="GetFileSystemType"/>.</summary>
    public static int? FileSystemSupportsLocking(ref nint fd, LockOperation operation, int writes)
    {
        using var use = new HandleUse(ref fd);
        return Handles.IsFake(fd) ? 1 : null;
    }

    public static int? FcntlGetIsNonBlocking(ref nint fd, int* isNonBlocking)
    {
        using var use = new HandleUse(ref fd);
        return Handles.IsFake(fd) ? *isNonBlocking = 0 : null;
    }

    /// <summary>Says whether a child process inherits the handle. No child can use a mock's.</summary>
    public static int? FcntlSetFD(ref nint fd, int flags)
    {
        using var use = new HandleUse(ref fd);
        return Handles.IsFake(fd) ? 0 : null;
    }

    /// <summary>For a real file whose handle must come back to memory, or which .NET has not been told to delete.</summary>
    private static nint OpenReal(
        byte* name,
        OpenFlags flags,
        in OpenRequest request,
        in MockPath path
    )
    {
        var real = Native.Open(name, flags, (int)request.Mode);
        if (real < 0)
        {
            return real;
        }

        Handles.MayMove = true;
        var moved = new MovedFile(real, request, path.Text.ToString());
        var fd = Handles.Add(moved);
        path.Loan?.Track(fd, moved);
        return fd;
    }

    private static OpenRequest Decode(OpenFlags flags, UnixFileMode mode, PendingOpen pending)
    {
        var access =
            (flags & OpenFlags.ReadWrite) != 0 ? Access.Read | Access.Write
            : (flags & OpenFlags.WriteOnly) != 0 ? Access.Write
            : Access.Read;
        var options =
            ((flags & OpenFlags.Create) != 0 ? OpenOptions.Create : 0)
            | ((flags & OpenFlags.Exclusive) != 0 ? OpenOptions.MustCreate : 0)
            | ((flags & OpenFlags.Sync) != 0 ? OpenOptions.WriteThrough : 0)
            | ((flags & OpenFlags.NoFollow) != 0 ? OpenOptions.NoFollow : 0)
            | (
                (flags & OpenFlags.Truncate) != 0 ? OpenOptions.Truncate
                : pending.Mode is FileMode.Create or FileMode.Truncate ? OpenOptions.TruncateLater
                : 0
            );

        // FileShare's bits are Access's. .NET would refuse a directory and take the lock in later calls, but a file that fails
        // those must not be deleted, and a lock that fails belongs in the record of this open.
        return new OpenRequest(
            access | (pending.DeleteOnClose ? Access.Delete : 0),
            options
                | (pending.IsKnown ? OpenOptions.RefuseDirectory : 0)
                | (pending.DeleteOnClose ? OpenOptions.DeleteOnClose : 0),
            pending.IsKnown ? (Access)pending.Share & Access.All : Access.All
        )
        {
            Mode = mode & Metadata.AllBits,
            Lock =
                !pending.IsKnown || !TakesLocks ? FileLock.None
                : pending.Share == FileShare.None ? FileLock.Exclusive
                : FileLock.Shared,
        };
    }
}
