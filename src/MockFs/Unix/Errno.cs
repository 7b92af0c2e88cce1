using System.Runtime.InteropServices;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Turns a volume's answer into a C function's. Call it last, when no lock is held: anything later could overwrite errno.</summary>
internal static class Errno
{
    /// <summary>0, or -1 with errno set.</summary>
    public static int Result(Error error) => error == Error.None ? 0 : Fail(ToPal(error));

    public static int Fail(Pal error)
    {
        Marshal.SetLastSystemError(Native.ToPlatformError(error));
        return -1;
    }

    /// <summary>A null pointer, with errno set.</summary>
    public static nint Null(Error error) => Null(ToPal(error));

    public static nint Null(Pal error)
    {
        Fail(error);
        return 0;
    }

    public static Pal ToPal(Error error) =>
        (error & ~Error.Injected) switch
        {
            Error.None => Pal.Success,
            Error.NotFound or Error.ParentNotFound => Pal.ENOENT,
            Error.NotDirectory or Error.ParentNotDirectory => Pal.ENOTDIR,
            Error.IsDirectory => Pal.EISDIR,
            Error.Exists => Pal.EEXIST,
            Error.NotEmpty => Pal.ENOTEMPTY,
            Error.AccessDenied => Pal.EACCES,
            Error.NotPermitted => Pal.EPERM,
            Error.LinkLoop => Pal.ELOOP,
            Error.NameTooLong => Pal.ENAMETOOLONG,
            Error.InvalidArgument => Pal.EINVAL,
            Error.WrongAccess => Pal.EBADF,
            Error.NoSpace => Pal.ENOSPC,
            Error.FileTooLarge => Pal.EFBIG,
            Error.SharingViolation => Pal.EAGAIN,
            Error.CrossDevice => Pal.EXDEV,
            Error.TooManyOpenFiles => Pal.EMFILE,
            Error.ReadOnlyVolume => Pal.EROFS,
            Error.Busy => Pal.EBUSY,

            // Only Windows' rules give these. Each borrows a number that WindowsErrors can tell apart.
            Error.InvalidName => Pal.EILSEQ,
            Error.LockViolation => Pal.ENOLCK,
            Error.NotLocked => Pal.ENODEV,
            Error.FileIsMapped => Pal.ETXTBSY,
            _ => Pal.EIO,
        };
}
