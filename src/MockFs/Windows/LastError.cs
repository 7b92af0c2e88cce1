using System.Runtime.InteropServices;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Turns a volume's answer into a Win32 function's. Call it last, when no lock is held: anything later could overwrite the error.</summary>
internal static class LastError
{
    /// <summary>A <c>BOOL</c>. The last error is set on success too, because .NET reads it after some calls regardless.</summary>
    public static int Result(Win32Error error)
    {
        Marshal.SetLastSystemError((int)error);
        return error == Win32Error.Success ? 1 : 0;
    }

    public static int Result(Error error) => Result(ToWin32(error));

    /// <summary>For a call that does not ask for a directory. A separator after a file's name is then a bad name.</summary>
    public static int ResultForFile(Error error) =>
        Result(error == Error.NotDirectory ? Error.InvalidName : error);

    public static T Return<T>(T result, Win32Error error)
    {
        Result(error);
        return result;
    }

    /// <summary>An <c>NTSTATUS</c> that stands for a Win32 error.</summary>
    public static int ToStatus(Win32Error error) =>
        error == Win32Error.Success ? 0 : unchecked((int)0xC007_0000) | (int)error;

    public static Win32Error ToWin32(Error error) =>
        (error & ~Error.Injected) switch
        {
            Error.None => Win32Error.Success,
            Error.NotFound => Win32Error.FileNotFound,
            Error.ParentNotFound or Error.ParentNotDirectory => Win32Error.PathNotFound,
            Error.NotDirectory => Win32Error.InvalidDirectory,
            Error.IsDirectory
            or Error.AccessDenied
            or Error.NotPermitted
            or Error.WrongAccess
            or Error.Busy => Win32Error.AccessDenied,
            Error.Exists => Win32Error.AlreadyExists,
            Error.NotEmpty => Win32Error.DirectoryNotEmpty,
            Error.LinkLoop => Win32Error.CannotResolveName,
            Error.NameTooLong => Win32Error.NameTooLong,
            Error.InvalidName => Win32Error.InvalidName,
            Error.InvalidArgument or Error.FileTooLarge => Win32Error.InvalidParameter,
            Error.NoSpace => Win32Error.DiskFull,
            Error.SharingViolation => Win32Error.SharingViolation,
            Error.LockViolation => Win32Error.LockViolation,
            Error.NotLocked => Win32Error.NotLocked,
            Error.FileIsMapped => Win32Error.UserMappedFile,
            Error.CrossDevice => Win32Error.NotSameDevice,
            Error.TooManyOpenFiles => Win32Error.TooManyOpenFiles,
            Error.ReadOnlyVolume => Win32Error.WriteProtect,
            _ => Win32Error.IODevice,
        };
}
