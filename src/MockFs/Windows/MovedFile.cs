using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>The <see cref="MovedHandle"/> of Windows.</summary>
internal sealed class MovedFile(
    nint real,
    OpenRequest request,
    string path,
    Rights rights,
    OpenFlags flags
) : MovedHandle(real, request, path)
{
    /// <summary>The completion port that it is bound to.</summary>
    public nint Port { get; set; }

    public override long Position =>
        Native.SetFilePointerEx(Real, 0, out var position, SeekOrigin.Current) != 0 ? position : 0;

    /// <summary>A real handle on <paramref name="path"/> with the position and the locks of one in memory. Null if it cannot be had.</summary>
    public static MovedFile? Like(FileHandle handle, string path, FileShare moreSharing)
    {
        var file = handle.File;
        var real = Native.CreateFileW(
            Native.LongPath(path),
            handle.Rights,
            (FileShare)file.Share | moreSharing,
            0,
            FileMode.Open,
            handle.Flags & ~OpenFlags.Attributes,
            0
        );
        if (real == Native.InvalidHandle)
        {
            return null;
        }

        _ = Native.SetFilePointerEx(real, file.Position, out _, SeekOrigin.Begin);
        foreach (var (start, length) in file.LockedRanges ?? [])
        {
            _ = Native.LockFile(
                real,
                (uint)start,
                (int)(start >> 32),
                (uint)length,
                (int)(length >> 32)
            );
        }

        if (handle.Port != 0)
        {
            _ = Native.CreateIoCompletionPort(real, handle.Port, 0, 0);
        }

        return new(real, file.Request, path, handle.Rights, handle.Flags) { Port = handle.Port };
    }

    public override object OwnerFor(Mount mount, OpenFile file) =>
        new FileHandle(mount, file, rights, flags) { Port = Port };

    protected override void CloseReal() => _ = Native.CloseHandle(Real);
}
