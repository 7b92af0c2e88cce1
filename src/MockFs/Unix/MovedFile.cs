using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>The <see cref="MovedHandle"/> of Linux and macOS.</summary>
internal sealed class MovedFile(nint real, OpenRequest request, string path)
    : MovedHandle(real, request, path)
{
    public override long Position => Native.LSeek(Real, 0, SeekOrigin.Current);

    /// <summary>A real handle on <paramref name="path"/> with the position and the locks of one in memory. Null if it cannot be had.</summary>
    public static MovedFile? Like(OpenFile file, string path)
    {
        var writes = file.Access.HasFlag(Access.Write);
        var access = OpenFlags.ReadOnly;
        if (writes)
        {
            access = file.Access.HasFlag(Access.Read) ? OpenFlags.ReadWrite : OpenFlags.WriteOnly;
        }

        var fd = Native.Open(path, access | OpenFlags.CloseOnExec, 0);
        if (fd < 0)
        {
            return null;
        }

        _ = Native.LSeek(fd, file.Position, SeekOrigin.Begin);

        // Like .NET, this goes on without a lock where the disk has none to give.
        if (file.Lock != FileLock.None)
        {
            var wanted =
                file.Lock == FileLock.Exclusive ? LockOperation.Exclusive : LockOperation.Shared;
            _ = Native.FLock(fd, wanted | LockOperation.NonBlocking);
        }

        foreach (var (start, length) in file.LockedRanges ?? [])
        {
            _ = Native.LockFileRegion(fd, start, length, writes ? RangeLock.Write : RangeLock.Read);
        }

        // A file is deleted by the path that was opened, which may be a link's. A lent one has another path on the disk.
        var keepsPath =
            SuiteDisk.OverlayOf(file) is not null && file.Has(OpenOptions.DeleteOnClose);
        var moved = new MovedFile(fd, file.Request, keepsPath ? file.Path : path);
        if (file.Has(OpenOptions.Append))
        {
            moved.Append();
        }

        return moved;
    }

    /// <summary>Lets every write go to the end. Only a library's own <c>open</c> on Linux asks for that.</summary>
    public void Append() => Native.MakeAppend(Real);

    public override object OwnerFor(Mount mount, OpenFile file) => file;

    protected override void CloseReal()
    {
        // .NET would delete whatever has the path by now.
        if (Request.Has(OpenOptions.DeleteOnClose))
        {
            var isShared = SuiteDisk.Mount?.HandOver?.IsShared(Path) == true;
            TreeRemover.RemoveOnClose(Path, Real, isShared);
        }

        _ = Native.Close(Real);
    }
}
