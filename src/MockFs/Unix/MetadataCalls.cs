using System.Text;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Reading and setting modes, times and flags. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class MetadataCalls
{
    public static int? Stat(ref byte* name, FileStatus* status) =>
        Stat(ref name, Follow.Always, status);

    public static int? LStat(ref byte* name, FileStatus* status) =>
        Stat(ref name, Follow.IfSlash, status);

    public static int? FStat(ref nint fd, FileStatus* status)
    {
        using var use = new HandleUse(ref fd);

        if (Handles.Find(fd) is not OpenFile file)
        {
            return null;
        }

        if (!Handles.MayRead(file))
        {
            return Errno.Fail(Pal.EIO);
        }

        *status = new FileStatus(file.Volume.Stat(file), file.Volume.Traits);
        return 0;
    }

    public static int? Access(ref byte* name, Permission wanted)
    {
        using var path = new MockPath(ref name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        return path.Volume is { } volume
            ? Errno.Result(volume.CheckAccess(path.Text, wanted))
            : null;
    }

    public static int? ChMod(ref byte* name, UnixFileMode mode) =>
        Set(ref name, Follow.Always, new() { Mode = mode & Metadata.AllBits });

    public static int? FChMod(ref nint fd, UnixFileMode mode) =>
        Set(ref fd, new() { Mode = mode & Metadata.AllBits });

    public static int? UTimensat(ref byte* name, TimeSpec* times) =>
        Set(ref name, Follow.IfSlash, Times(times));

    public static int? FUTimens(ref nint fd, TimeSpec* times) => Set(ref fd, Times(times));

    public static int? LChflags(ref byte* name, uint flags) =>
        Set(ref name, Follow.IfSlash, new() { IsHidden = (flags & FileStatus.HiddenFlag) != 0 });

    public static int? FChflags(ref nint fd, uint flags) =>
        Set(ref fd, new() { IsHidden = (flags & FileStatus.HiddenFlag) != 0 });

    internal static int? Set(ref byte* name, Follow follow, in MetadataChange change)
    {
        var intent = follow == Follow.Always ? Intent.Alter : Intent.Change;
        using var path = new MockPath(ref name, intent, stackalloc char[MockPath.BufferSize]);
        return path.Volume is { } volume
            ? Errno.Result(volume.SetMetadata(path.Text, follow, change))
            : null;
    }

    /// <summary>For the library's own use, in a trip to the disk or through the suite's overlay.</summary>
    internal static bool TryStat(string path, bool followLinks, out FileStatus status)
    {
        status = default;
        fixed (byte* text = Encoding.UTF8.GetBytes(path + '\0'))
        fixed (FileStatus* answer = &status)
        {
            var name = text;
            var result = Stat(ref name, followLinks ? Follow.Always : Follow.IfSlash, answer);
            result ??= followLinks ? Native.Stat(name, answer) : Native.LStat(name, answer);
            return result == 0;
        }
    }

    internal static int? Set(ref nint fd, in MetadataChange change)
    {
        using var use = new HandleUse(ref fd);

        // Under the suite's overlay this brings a real handle's file into memory, and diverts the handle.
        using var route = RealHandles.Find(fd) is { Owner: null } real
            ? real.Overlay.Mount.RouteIfOwn(real.Path, Intent.Alter)
            : default;
        if (Handles.Find(fd) is OpenFile file)
        {
            return Errno.Result(file.Volume.SetMetadata(file, change));
        }

        if (route.Mount is not null)
        {
            // The handle was not diverted, so its path leads to another file by now.
            RefuseThroughReader(RealHandles.Find(fd)!.Path);
            return Errno.Fail(Pal.EROFS);
        }

        return MayAlterReal(fd) ? null : Errno.Fail(Pal.EROFS);
    }

    /// <summary>
    /// A real handle that can write was judged when it was opened. One that can only read must be
    /// judged now, since it is enough to change a mode or a time.
    /// </summary>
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
            return Router.Route(null, path ?? $"/dev/fd/{fd}", Intent.Alter).Mount is null;
        }

        if (
            path is ['/', ..]
            && active.TryClaim(path, Intent.Alter)
            && active.Overlay?.HandOver?.IsShared(path) != true
        )
        {
            RefuseThroughReader(path);
            return false;
        }

        return true;
    }

    private static void RefuseThroughReader(string path) =>
        Refusals.ThrowIfReceived(
            path,
            $"MockFs refused a change to '{path}' on the real disk, through a handle that was opened only to read it. If the change is meant to be real, use Mock.Bypass."
        );

    private static MetadataChange Times(TimeSpec* times) =>
        new() { AccessTime = times[0].Ticks, WriteTime = times[1].Ticks };

    private static int? Stat(ref byte* name, Follow follow, FileStatus* status)
    {
        if (UntouchedFiles.Stat(name, status) is { } result)
        {
            return result;
        }

        var reach = follow == Follow.Always ? Reach.Usual : Reach.LinkItself;
        using var path = new MockPath(
            ref name,
            Intent.Read,
            stackalloc char[MockPath.BufferSize],
            reach
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        RefusedMove.AtStat(volume);
        var error = volume.Stat(path.Text, follow, out var info);
        if (error != Error.None)
        {
            return Errno.Result(error);
        }

        *status = new FileStatus(info, volume.Traits);
        return 0;
    }
}
