using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Opening, locking and closing. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class OpenCalls
{
    private const uint Ext4Magic = 0xEF53;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private const OpenFlags Writing =
        OpenFlags.WriteOnly | OpenFlags.ReadWrite | OpenFlags.Create | OpenFlags.Truncate;

    private static readonly bool TakesLocks = !IsLockingDisabled();

    public static nint? Open(ref byte* name, OpenFlags flags, UnixFileMode mode)
    {
        var pending = PendingOpen.Take();
        var request = Decode(flags, mode, pending);
        if (Router.Active?.Volume.Rules == Rules.Windows)
        {
            request = pending.Mode == FileMode.Create ? WindowsRules.Superseding(request) : request;
            if (WindowsSyntax.IsNullDevice(MockPath.Decode(name, default)))
            {
                name = (byte*)PathBuffers.Hold("/dev/null", System.Text.Encoding.UTF8);
                return Native.Open(name, flags & ~(OpenFlags.Create | OpenFlags.Exclusive), 0);
            }
        }

        var intent = IntentOf(flags, pending);
        var reach = ReachOf(request, pending);
        if (intent == Intent.Read && UntouchedFiles.Open(name, flags, request) is { } untouched)
        {
            return untouched;
        }

        Span<char> buffer = stackalloc char[MockPath.BufferSize];
        while (true)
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
            if (
                real < 0
                || UntouchedFiles.TryKeep(new(overlay, real, path.Text.ToString(), request))
            )
            {
                return real;
            }

            // A test has just changed the file, so the path must be routed again.
        }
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

        var error = file.Volume.LockFile(file, LockOf(operation));

        // A diverted handle holds its real lock as well.
        return error == Error.None && !Handles.IsFake(fd) ? null : Errno.Result(error);
    }

    public static int? LockFileRegion(ref nint fd, long offset, long length, RangeLock type)
    {
        using var use = new HandleUse(ref fd);
        if (Handles.Find(fd) is not OpenFile file)
        {
            return null;
        }

        if (offset < 0 || length < 0)
        {
            return Errno.Fail(Pal.EINVAL);
        }

        if (length - 1 > long.MaxValue - offset)
        {
            return Errno.Fail(Pal.EOVERFLOW);
        }

        var unlocks = type == RangeLock.Unlock;
        var needed = type == RangeLock.Read ? Access.Read : Access.Write;
        if (!unlocks && (file.Access & needed) == 0)
        {
            return Errno.Fail(Pal.EBADF);
        }

        return Errno.Result(file.Volume.LockRange(file, offset, length, unlocks));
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
        if (!Handles.IsFake(fd))
        {
            return null;
        }

        *isNonBlocking = 0;
        return 0;
    }

    /// <summary>Says whether a child process inherits the handle. No child can use a mock's.</summary>
    public static int? FcntlSetFD(ref nint fd, int flags)
    {
        using var use = new HandleUse(ref fd);
        return Handles.IsFake(fd) ? 0 : null;
    }

    /// <summary>
    /// Opens a real file behind a fake handle. That is for a lent file, whose handle must come back
    /// to memory, and for one that is to be deleted on close, which <see cref="PendingOpen"/> has
    /// kept from .NET.
    /// </summary>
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

        var moved = new MovedFile(real, request, path.Text.ToString());
        var fd = Handles.Add(moved);
        path.Loan?.Track(fd, moved);
        return fd;
    }

    private static Intent IntentOf(OpenFlags flags, PendingOpen pending)
    {
        if (pending.DeleteOnClose)
        {
            return Intent.Change;
        }

        return (flags & Writing) != 0 ? Intent.Write : Intent.Read;
    }

    private static Reach ReachOf(in OpenRequest request, PendingOpen pending)
    {
        if (request.Has(OpenOptions.MustCreate | OpenOptions.NoFollow))
        {
            return Reach.LinkItself;
        }

        return pending.DeleteOnClose ? Reach.Target : Reach.Usual;
    }

    /// <summary>
    /// .NET would refuse a directory and take the lock in later calls. The request does both at
    /// once, since a file that fails those must not be deleted, and a lock that fails belongs in
    /// the record of this open.
    /// </summary>
    private static OpenRequest Decode(OpenFlags flags, UnixFileMode mode, PendingOpen pending)
    {
        var access = AccessOf(flags) | (pending.DeleteOnClose ? Access.Delete : 0);

        // FileShare's bits are Access's.
        var share = pending.IsKnown ? (Access)pending.Share & Access.All : Access.All;
        return new OpenRequest(access, OptionsOf(flags, pending), share)
        {
            Mode = mode & Metadata.AllBits,
            Lock = LockOf(pending),
        };
    }

    private static Access AccessOf(OpenFlags flags)
    {
        if ((flags & OpenFlags.ReadWrite) != 0)
        {
            return Access.Read | Access.Write;
        }

        return (flags & OpenFlags.WriteOnly) != 0 ? Access.Write : Access.Read;
    }

    private static OpenOptions OptionsOf(OpenFlags flags, PendingOpen pending)
    {
        var options =
            ((flags & OpenFlags.Create) != 0 ? OpenOptions.Create : 0)
            | ((flags & OpenFlags.Exclusive) != 0 ? OpenOptions.MustCreate : 0)
            | ((flags & OpenFlags.Sync) != 0 ? OpenOptions.WriteThrough : 0)
            | ((flags & OpenFlags.NoFollow) != 0 ? OpenOptions.NoFollow : 0)
            | (pending.IsKnown ? OpenOptions.RefuseDirectory : 0)
            | (pending.DeleteOnClose ? OpenOptions.DeleteOnClose : 0);
        if ((flags & OpenFlags.Truncate) != 0)
        {
            options |= OpenOptions.Truncate;
        }
        else if (pending.Mode is FileMode.Create or FileMode.Truncate)
        {
            options |= OpenOptions.TruncateLater;
        }

        return options;
    }

    private static FileLock LockOf(PendingOpen pending)
    {
        if (!pending.IsKnown || !TakesLocks)
        {
            return FileLock.None;
        }

        return pending.Share == FileShare.None ? FileLock.Exclusive : FileLock.Shared;
    }

    private static FileLock LockOf(LockOperation operation)
    {
        if ((operation & LockOperation.Exclusive) != 0)
        {
            return FileLock.Exclusive;
        }

        return (operation & LockOperation.Shared) != 0 ? FileLock.Shared : FileLock.None;
    }

    /// <summary>Reads .NET's own setting, as .NET does.</summary>
    private static bool IsLockingDisabled()
    {
        if (AppContext.TryGetSwitch("System.IO.DisableFileLocking", out var isDisabled))
        {
            return isDisabled;
        }

        var variable = Environment.GetEnvironmentVariable("DOTNET_SYSTEM_IO_DISABLEFILELOCKING");
        return variable?.ToUpperInvariant() is "1" or "TRUE";
    }
}
