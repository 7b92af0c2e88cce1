using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Tells one real file or folder from any other that has had its name or its number.</summary>
/// <param name="Device">Its drive.</param>
/// <param name="Inode">Its number there.</param>
/// <param name="Birth">When it was made. Only Linux needs this, since it uses a number again, and only there can nobody set it. Zero elsewhere.</param>
internal readonly record struct Identity(long Device, long Inode, long Birth)
{
    /// <summary>The disk's clock lags behind the system's by up to this much.</summary>
    public static readonly long Tick = TimeSpan.FromMilliseconds(20).Ticks;

    public static Identity Of(DiskEntry real) =>
        new(real.Id.Device, real.Id.Inode, OperatingSystem.IsLinux() ? real.Birth : 0);

    /// <summary>Whether it is older than the run, and so has been moved or linked to where it is now.</summary>
    public static bool WasThereBefore(DiskEntry real, long start)
    {
        // Outside Linux a new copy can be given its source's birth, so an old birth counts only for a hard link.
        var isBirthReliable =
            OperatingSystem.IsLinux() || real is { IsDirectory: false, Links: > 1 };
        return isBirthReliable && real.Birth != 0 && real.Birth < start - Tick;
    }
}
