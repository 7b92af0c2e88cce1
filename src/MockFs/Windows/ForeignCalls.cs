using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Calls that would take a mock's file to something other than a file system. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class ForeignCalls
{
    private const int FileObject = 1;
    private const int BlobObject = 2;

    public static int? SetVolumeLabelW(ref char* name, char* label) =>
        Refuse(ref name, "a drive's label is set in the config, with Mock.Drive.");

    public static int? TransmitFile(
        nint socket,
        ref nint handle,
        int count,
        int step,
        nint request,
        nint buffers,
        int flags
    ) =>
        Refuse(
            ref handle,
            "Windows would read it itself to send it. Copy a FileStream to a NetworkStream instead."
        );

    /// <summary>Windows would open a certificate's file itself, so it is given the bytes.</summary>
    public static int? CryptQueryObject(
        int type,
        ref char* name,
        int contents,
        int formats,
        int flags,
        nint encoding,
        nint content,
        nint format,
        nint store,
        nint message,
        nint context
    )
    {
        using var path = type == FileObject ? new MockPath(ref name, Intent.Read) : default;
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.CheckAccess(path.Text, Storage.Permission.Read);
        if (error != Storage.Error.None)
        {
            return LastError.Result(error);
        }

        var bytes = File.ReadAllBytes(path.Text.ToString());
        fixed (byte* first = bytes)
        {
            var blob = stackalloc nint[] { bytes.Length, (nint)first };
            return Native.CryptQueryObject(
                BlobObject,
                blob,
                contents,
                formats,
                flags,
                encoding,
                content,
                format,
                store,
                message,
                context
            );
        }
    }

    // Microsoft.VisualBasic's own imports, which take strings and keep the last error themselves.
    public static int? MoveFile(string from, string to) => Move(from, to, 0);

    public static bool? MoveFileEx(string from, string to, int flags) =>
        Move(from, to, flags) is { } result ? result != 0 : null;

    public static int? SHFileOperation(ref byte operation) =>
        Router.Active is null && !Guard.Applies
            ? null
            : throw new NotSupportedException(
                "MockFs cannot serve the shell's file operations, such as the Recycle Bin, which work on the real disk. Call them inside Mock.Bypass."
            );

    private static int? Move(string from, string to, int flags)
    {
        fixed (
            char* source = from,
                target = to
        )
        {
            var oldName = source;
            var newName = target;
            var result = NameCalls.MoveFileExW(ref oldName, ref newName, flags);
            if (result is null && (oldName != source || newName != target))
            {
                throw Mount.CannotRedirect(oldName != source ? from : to);
            }

            Marshal.SetLastPInvokeError(Marshal.GetLastSystemError());
            return result;
        }
    }

    private static int? Refuse(ref char* name, string reason)
    {
        using var path = new MockPath(ref name, Intent.Alter);
        return path.Volume is null ? null : throw Mount.CannotServe(path.Text, reason);
    }

    private static int? Refuse(ref nint handle, string reason)
    {
        using var use = new HandleUse(ref handle);
        return FileHandle.Find(handle) is { } file
            ? throw Mount.CannotServe(file.File.Path, reason)
            : null;
    }
}
