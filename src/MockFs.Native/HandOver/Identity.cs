using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Tells one real file or folder from any other that has had its name or its number.</summary>
/// <param name="Device">Its drive.</param>
/// <param name="Inode">Its number there.</param>
/// <param name="Birth">Zero except on Linux, which uses a number again and lets nobody set this time. The other systems do the opposite.</param>
internal readonly record struct Identity(long Device, long Inode, long Birth)
{
    /// <summary>The disk's clock lags behind the system's by up to this much.</summary>
    public static readonly long Tick = TimeSpan.FromMilliseconds(20).Ticks;

    public static Identity Of(DiskEntry real) =>
        new(real.Id.Device, real.Id.Inode, OperatingSystem.IsLinux() ? real.Birth : 0);

    /// <summary>Whether it is older than the run, and so has been moved or linked to where it is now.</summary>
    public static bool WasThereBefore(DiskEntry real, long start)
    {
        // Where a copy can be given its source's birth, that says something only of a hard link.
        var isTelling = OperatingSystem.IsLinux() || real is { IsDirectory: false, Links: > 1 };
        return isTelling && real.Birth != 0 && real.Birth < start - Tick;
    }
}
