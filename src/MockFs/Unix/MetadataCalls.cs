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
        var path = new MockPath(name, Intent.Change, stackalloc char[MockPath.BufferSize]);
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

        // The guard has seen every handle that can write. But one that can only read is enough to change a mode or a time.
        return
            Guard.Applies
            && Router.Active is null
            && Native.IsReadOnly(fd)
            && Guard.Check(PathOf(fd), Intent.Change) is not null
            ? Errno.Fail(Pal.EROFS)
            : null;
    }

    private static string PathOf(nint fd) =>
        (OperatingSystem.IsLinux() ? new FileInfo($"/proc/self/fd/{fd}").LinkTarget : null)
        ?? $"/dev/fd/{fd}";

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
