using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Marks the hand-over's own trips to the disk. <see cref="Scratch.Keep"/> would otherwise take
/// them for writes that are meant to last.
/// </summary>
internal static class OwnWork
{
    [field: ThreadStatic]
    public static bool IsActive { get; private set; }

    public static void Run(Action work)
    {
        var wasActive = IsActive;
        IsActive = true;
        try
        {
            RealDisk.Run(work);
        }
        finally
        {
            IsActive = wasActive;
        }
    }

    public static bool IsDiskError(Exception exception) =>
        exception is IOException or UnauthorizedAccessException;
}
