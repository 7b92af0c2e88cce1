using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>Reading and setting modes, times and flags. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class MetadataCalls
{
    public static int? Stat(byte* name, FileStatus* status) => Stat(name, Follow.Always, status);

    public static int? LStat(byte* name, FileStatus* status) => Stat(name, Follow.IfSlash, status);

    public static int? FStat(nint fd, FileStatus* status)
    {
        if (Handles.Find(fd) is not OpenFile file)
        {
            return null;
        }

        *status = new FileStatus(file.Volume.Stat(file));
        return 0;
    }

    public static int? Access(byte* name, Permission wanted)
    {
        var path = new MockPath(name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        return path.Volume is { } volume
            ? Errno.Result(volume.CheckAccess(path.Text, wanted))
            : null;
    }

    public static int? ChMod(byte* name, UnixFileMode mode) =>
        Set(name, Follow.Always, new() { Mode = mode & Metadata.AllBits });

    public static int? FChMod(nint fd, UnixFileMode mode) =>
        Set(fd, new() { Mode = mode & Metadata.AllBits });

    public static int? UTimensat(byte* name, TimeSpec* times) =>
        Set(name, Follow.IfSlash, Times(times));

    public static int? FUTimens(nint fd, TimeSpec* times) => Set(fd, Times(times));

    public static int? LChflags(byte* name, uint flags) =>
        Set(name, Follow.IfSlash, new() { IsHidden = (flags & FileStatus.HiddenFlag) != 0 });

    public static int? FChflags(nint fd, uint flags) =>
        Set(fd, new() { IsHidden = (flags & FileStatus.HiddenFlag) != 0 });

    internal static int? Set(byte* name, Follow follow, in MetadataChange change)
    {
        var intent = follow == Follow.Always ? Intent.Alter : Intent.Change;
        var path = new MockPath(name, intent, stackalloc char[MockPath.BufferSize]);
        return path.Volume is { } volume
            ? Errno.Result(volume.SetMetadata(path.Text, follow, change))
            : null;
    }

    internal static int? Set(nint fd, in MetadataChange change)
    {
        if (Handles.Find(fd) is OpenFile file)
        {
            return Errno.Result(file.Volume.SetMetadata(file, change));
        }

        return MayAlterReal(fd) ? null : Errno.Fail(Pal.EROFS);
    }

    /// <summary>Every real handle that can write has been allowed. But one that can only read is enough to change a mode or a time.</summary>
    private static bool MayAlterReal(nint fd)
    {
        var active = Router.Active;
        if ((active is null && !Guard.Applies) || !Native.IsReadOnly(fd))
        {
            return true;
        }

        // Only Linux tells a handle's path.
        var path = OperatingSystem.IsLinux()
            ? RealDisk.Run(() => new FileInfo($"/proc/self/fd/{fd}").LinkTarget)
            : null;
        if (active is null)
        {
            return Router.Route(null, path ?? $"/dev/fd/{fd}", Intent.Alter) is null;
        }

        if (path is ['/', ..] && active.Claims(path, Intent.Alter))
        {
            Refusals.Refuse(
                path,
                $"MockFs refused a change to '{path}' on the real disk, through a handle that was opened only to read it. If the change is meant to be real, use Mock.Bypass."
            );
            return false;
        }

        return true;
    }

    private static MetadataChange Times(TimeSpec* times) =>
        new() { AccessTime = times[0].Ticks, WriteTime = times[1].Ticks };

    private static int? Stat(byte* name, Follow follow, FileStatus* status)
    {
        var path = new MockPath(name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        RefusedMove.AtStat(volume);
        if (volume.Stat(path.Text, follow, out var info) is var error and not Error.None)
        {
            return Errno.Result(error);
        }

        *status = new FileStatus(info);
        return 0;
    }
}
