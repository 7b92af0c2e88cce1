using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Opening, locking and closing. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class OpenCalls
{
    private const int DiskFileType = 1;
    private const int SynchronousMode = 0x20;

    public static nint? CreateFileW(
        ref char* name,
        Rights rights,
        FileShare share,
        SecurityAttributes* security,
        FileMode disposition,
        OpenFlags flags,
        nint template
    )
    {
        var request = Decode(rights, share, disposition, flags);
        var follows = (flags & OpenFlags.OpenReparsePoint) == 0;
        var intent = IntentOf(request.Access, rights, disposition, follows);
        var isWatcher = flags.HasFlag(OpenFlags.BackupSemantics | OpenFlags.Overlapped);
        var reach =
            (!follows || disposition == FileMode.CreateNew ? Reach.LinkItself : 0)
            | (isWatcher ? Reach.Held : 0);
        while (true)
        {
            using var path = new MockPath(ref name, intent, reach);
            if (path.Owner is { } mount)
            {
                var descriptor = SecurityCalls.DescriptorIn(security);
                var error = Open(mount, path.Text, request, rights, flags, out var handle);
                if (
                    descriptor is not null
                    && FileHandle.Find(handle)?.File is { WasCreated: true } made
                )
                {
                    mount.Volume.CopyMetadata(made, new() { AccessControl = descriptor });
                }

                return LastError.Return(handle, error);
            }

            // A directory's handle is for a listing or a watcher, and stays real.
            var loan = flags.HasFlag(OpenFlags.BackupSemantics) ? null : path.Loan;
            if (path.Overlay is null && loan is null)
            {
                return null;
            }

            // A lent file must stay readable, or its changes could not be brought back.
            var real = Native.CreateFileW(
                name,
                rights,
                loan is null ? share : share | FileShare.Read,
                security,
                disposition,
                flags,
                template
            );
            if (real == Native.InvalidHandle)
            {
                return real;
            }

            if (loan is not null)
            {
                var lastError = (Win32Error)Marshal.GetLastSystemError();
                var moved = new MovedFile(real, request, path.Text.ToString(), rights, flags);
                var fake = Handles.Add(moved);
                loan.Track(fake, moved);
                return LastError.Return(fake, lastError);
            }

            var tracked = new RealFileHandle(
                path.Overlay!,
                real,
                path.Text.ToString(),
                request,
                rights,
                flags
            );
            if (tracked.TryKeep())
            {
                return LastError.Return(real, Win32Error.Success);
            }

            // A test has just changed the file, so the path must be routed again.
        }
    }

    /// <summary>.NET calls this only to open a subdirectory by its name in a directory that it is listing.</summary>
    public static int? NtCreateFile(
        nint* handle,
        Rights rights,
        ObjectAttributes* target,
        nint status,
        nint size,
        int attributes,
        FileShare share,
        int disposition,
        int options,
        nint extras,
        int extrasSize
    )
    {
        const OpenFlags Flags = OpenFlags.BackupSemantics;
        var fake = FileHandle.Find(target->Directory);
        var real = RealHandles.Find(target->Directory);
        if ((fake?.Mount ?? real?.Overlay.Mount) is not { } mount)
        {
            return null;
        }

        var name = (UnicodeString*)target->Name;
        var path = Path.Join(
            fake?.File.Path ?? real!.Path,
            new ReadOnlySpan<char>((char*)name->Buffer, name->Bytes / sizeof(char))
        );
        var request = Decode(rights, share, FileMode.Open, Flags);
        using var route = mount.PassesThrough(path)
            ? default
            : Router.RouteInside(mount, path, Intent.Read, Reach.Usual);
        if (route.Mount is not null)
        {
            return LastError.ToStatus(Open(route.Mount, path, request, rights, Flags, out *handle));
        }

        path = route.RealPath ?? path;
        *handle = Native.CreateFileW(
            Native.LongPath(path),
            rights,
            share,
            0,
            FileMode.Open,
            Flags,
            0
        );
        if (*handle == Native.InvalidHandle)
        {
            return LastError.ToStatus((Win32Error)Marshal.GetLastSystemError());
        }

        // Tracking can fail only for a file, and this is a directory.
        route.Overlay?.TryTrack(
            new RealFileHandle(route.Overlay, *handle, path, request, rights, Flags)
        );
        return 0;
    }

    public static int? CloseHandle(nint handle)
    {
        var real = handle;
        using var use = new HandleUse(ref real);
        switch (Handles.Remove(handle))
        {
            case MovedHandle moved:
                moved.Close();
                return 1;
            case FileHandle file:
                file.Close();
                return Handles.IsFake(handle) ? 1 : null;
            case Section section:
                section.Close();
                return 1;
            default:
                SuiteDisk.Mount?.Overlay!.ForgetView(handle);
                return null;
        }
    }

    public static int? GetFileType(ref nint handle)
    {
        using var use = new HandleUse(ref handle);
        return FileHandle.Find(handle) is null ? null : DiskFileType;
    }

    /// <summary>.NET asks only for the mode, to learn whether a handle that it was given is asynchronous.</summary>
    public static int? NtQueryInformationFile(
        ref nint handle,
        nint status,
        int* mode,
        int size,
        int informationClass
    )
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        *mode = file.IsAsync ? 0 : SynchronousMode;
        return 0;
    }

    /// <summary>A fake handle cannot be bound to a port, so it remembers the port and posts to it itself.</summary>
    public static nint? CreateIoCompletionPort(ref nint handle, nint port, nuint key, int threads)
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            (RealHandles.Find(handle) as RealFileHandle)?.Port = port;
            (use.Moved as MovedFile)?.Port = port;
            return null;
        }

        if (!file.IsAsync || file.Port != 0)
        {
            return LastError.Return<nint>(0, Win32Error.InvalidParameter);
        }

        file.Port = port;
        return port;
    }

    public static int? LockFile(
        ref nint handle,
        uint offsetLow,
        int offsetHigh,
        uint countLow,
        int countHigh
    ) =>
        Lock(
            ref handle,
            ((long)offsetHigh << 32) | offsetLow,
            ((long)countHigh << 32) | countLow,
            unlock: false
        );

    public static int? UnlockFile(
        ref nint handle,
        uint offsetLow,
        int offsetHigh,
        uint countLow,
        int countHigh
    ) =>
        Lock(
            ref handle,
            ((long)offsetHigh << 32) | offsetLow,
            ((long)countHigh << 32) | countLow,
            unlock: true
        );

    /// <summary>An open's errors have other numbers than those of the calls on names.</summary>
    internal static Win32Error ToOpenError(Volume volume, Error error, ReadOnlySpan<char> path) =>
        error switch
        {
            Error.Exists when volume.KindAt(path) == EntryKind.Directory => Win32Error.AccessDenied,
            Error.Exists => Win32Error.FileExists,
            Error.NotDirectory => Win32Error.InvalidName,
            Error.IsDirectory when Path.EndsInDirectorySeparator(path) => volume.KindAt(path)
            == EntryKind.Directory
                ? Win32Error.PathNotFound
                : Win32Error.InvalidName,
            _ => LastError.ToWin32(error),
        };

    internal static OpenRequest Decode(
        Rights rights,
        FileShare share,
        FileMode disposition,
        OpenFlags flags
    )
    {
        var deletes = (flags & OpenFlags.DeleteOnClose) != 0;
        var access =
            ((rights & Rights.Reading) != 0 ? Access.Read : 0)
            | ((rights & Rights.Writing) != 0 ? Access.Write : 0)
            | ((rights & (Rights.Delete | Rights.GenericAll)) != 0 || deletes ? Access.Delete : 0);
        var options = disposition switch
        {
            FileMode.CreateNew => OpenOptions.Create | OpenOptions.MustCreate,
            FileMode.Create => OpenOptions.Create | OpenOptions.Truncate | OpenOptions.Supersede,
            FileMode.OpenOrCreate => OpenOptions.Create,
            FileMode.Truncate => OpenOptions.Truncate,
            _ => OpenOptions.None,
        };
        var allowsDirectory = (flags & OpenFlags.BackupSemantics) != 0;
        options |=
            (allowsDirectory ? OpenOptions.Incidental : OpenOptions.RefuseDirectory)
            | ((flags & OpenFlags.OpenReparsePoint) != 0 ? OpenOptions.NoFollow : 0)
            | ((flags & OpenFlags.WriteThrough) != 0 ? OpenOptions.WriteThrough : 0)
            | (access == Access.None ? OpenOptions.Incidental : 0)
            | (deletes ? OpenOptions.DeleteOnClose : 0);
        return new(access, options, (Access)share & Access.All)
        {
            Attributes =
                (FileAttributes)(flags & OpenFlags.Attributes)
                & (Metadata.Settable | FileAttributes.Encrypted),

            Lock = LockOf(options, share),
        };
    }

    /// <summary>For another system's rules, the lock that .NET would take there.</summary>
    private static FileLock LockOf(OpenOptions options, FileShare share)
    {
        if ((options & OpenOptions.Incidental) != 0)
        {
            return FileLock.None;
        }

        return share == FileShare.None ? FileLock.Exclusive : FileLock.Shared;
    }

    private static Intent IntentOf(
        Access access,
        Rights rights,
        FileMode disposition,
        bool followsLinks
    )
    {
        var mayChange =
            (access & ~Access.Read) != 0
            || (rights & ~Rights.Harmless) != 0
            || disposition != FileMode.Open;
        if (!mayChange)
        {
            return Intent.Read;
        }

        if (!followsLinks)
        {
            return Intent.Change;
        }

        return (access & Access.Write) != 0 ? Intent.Write : Intent.Alter;
    }

    private static Win32Error Open(
        Mount mount,
        ReadOnlySpan<char> path,
        in OpenRequest request,
        Rights rights,
        OpenFlags flags,
        out nint handle
    )
    {
        var error = mount.Open(path, request, out var file);
        handle =
            error == Error.None
                ? Handles.Add(new FileHandle(mount, file, rights, flags))
                : Native.InvalidHandle;
        return ToOpenError(mount.Volume, error, path);
    }

    private static int? Lock(ref nint handle, long offset, long length, bool unlock)
    {
        using var use = new HandleUse(ref handle);
        return FileHandle.Find(handle) is { } file
            ? LastError.Result(file.Volume.LockRange(file.File, offset, length, unlock))
            : null;
    }
}
