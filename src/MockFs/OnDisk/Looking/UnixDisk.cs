using System.Runtime.InteropServices;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.OnDisk;

/// <summary>The <see cref="Disk"/> of Linux and macOS.</summary>
internal sealed class UnixDisk : Disk
{
    private static readonly int NoEntry = Native.ToPlatformError(Pal.ENOENT);
    private static readonly int NoDirectory = Native.ToPlatformError(Pal.ENOTDIR);
    private static readonly int WouldBlock = Native.ToPlatformError(Pal.EAGAIN);

    public override DiskEntry? Look(string path, out bool isUnknown)
    {
        var isMountPoint = false;
        var result = FullStatus.IsAvailable
            ? FullStatus.Read(path, out var status, out isMountPoint)
            : Native.LStat(path, out status);
        if (result != 0)
        {
            var error = Marshal.GetLastSystemError();
            isUnknown = error != NoEntry && error != NoDirectory;
            return null;
        }

        isUnknown = false;
        if (status.Kind != EntryKind.Symlink)
        {
            return Describe(status, isMountPoint);
        }

        var target = RealDisk.Run(() => new FileInfo(path).LinkTarget);
        if (target is null)
        {
            // It has stopped being a link meanwhile.
            return Look(path, out isUnknown);
        }

        return Describe(status) with
        {
            LinkTarget = target,
        };
    }

    public override DiskEntry? Look(nint handle)
    {
        var result = FullStatus.IsAvailable
            ? FullStatus.Read(handle, out var status)
            : Native.FStat(handle, out status);
        return result == 0 ? Describe(status) : null;
    }

    public override long PositionOf(nint handle) => Native.LSeek(handle, 0, SeekOrigin.Current);

    public override bool TryLock(string path, bool isExclusive, out IDisposable? held)
    {
        held = null;
        var fd = Native.Open(path, OpenFlags.ReadOnly | OpenFlags.CloseOnExec, 0);
        if (fd < 0)
        {
            return true;
        }

        var wanted = isExclusive ? LockOperation.Exclusive : LockOperation.Shared;
        if (Native.FLock(fd, wanted | LockOperation.NonBlocking) == 0)
        {
            held = new HeldLock(fd);
            return true;
        }

        // Like .NET, it goes on without a lock where the disk has none to give.
        var isBlocked = Marshal.GetLastSystemError() == WouldBlock;
        _ = Native.Close(fd);
        return !isBlocked;
    }

    public override bool HasWriter(string path)
    {
        if (!OperatingSystem.IsLinux() || Look(path)?.Id.Kind != EntryKind.File)
        {
            return false;
        }

        var fd = Native.Open(path, OpenFlags.ReadOnly | OpenFlags.CloseOnExec, 0);
        if (fd < 0)
        {
            return false;
        }

        var hasWriter = Native.TryReadLease(fd) == WouldBlock;
        _ = Native.Close(fd);
        return hasWriter;
    }

    protected override List<(string Name, NodeInfo Info)> Read(string directory)
    {
        var names = RealNames.Read(directory, othersAsFiles: true)
            ?? Array.ConvertAll(
                Directory.GetFileSystemEntries(directory, "*", Everything),
                path => new ListedName(
                    Path.GetFileName(path),
                    Look(path)?.Id.Kind ?? EntryKind.File
                )
            );
        return
        [
            .. names.Select(entry => (entry.Name, default(NodeInfo) with { Kind = entry.Kind })),
        ];
    }

    private static DiskEntry Describe(in FileStatus status, bool isMountPoint = false) =>
        new(
            new FileId(status.Device, status.Inode, status.Kind),
            status.Size,
            status.ChangeTime.Ticks,
            status.Metadata
        )
        {
            Birth = status.BirthTime == default ? 0 : status.BirthTime.Ticks,
            IsBirthFixed = FullStatus.IsAvailable && FullStatus.IsOnBlockDevice(status),
            IsMountPoint = isMountPoint,
            Links = FullStatus.IsAvailable ? status.HardLinkCount : 0,
        };

    private sealed class HeldLock(nint fd) : IDisposable
    {
        public void Dispose()
        {
            // A child that is just being started has the descriptor too, so closing alone might not unlock.
            _ = Native.FLock(fd, LockOperation.Unlock);
            _ = Native.Close(fd);
        }
    }
}
