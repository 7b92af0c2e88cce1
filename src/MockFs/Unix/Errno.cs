using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>System.Native's portable error numbers.</summary>
internal enum Pal
{
    Success = 0,
    EACCES = 0x10002,
    EAGAIN = 0x10006,
    EBADF = 0x10008,
    EBUSY = 0x1000A,
    EEXIST = 0x10014,
    EFBIG = 0x10016,
    EILSEQ = 0x10019,
    EINVAL = 0x1001C,
    EIO = 0x1001D,
    EISDIR = 0x1001F,
    ELOOP = 0x10020,
    EMFILE = 0x10021,
    ENAMETOOLONG = 0x10025,
    ENODEV = 0x1002C,
    ENOENT = 0x1002D,
    ENOLCK = 0x1002F,
    ENOSPC = 0x10034,
    ENOTDIR = 0x10039,
    ENOTEMPTY = 0x1003A,
    EOVERFLOW = 0x10040,
    EPERM = 0x10042,
    ERANGE = 0x10047,
    EROFS = 0x10048,
    ETXTBSY = 0x1004E,
    EXDEV = 0x1004F,
}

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
