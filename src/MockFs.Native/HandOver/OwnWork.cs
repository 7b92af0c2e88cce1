using MockFs.Routing;

namespace MockFs.Native;

/// <summary>The hand-over's own trips to the disk, which it must not take for someone's wish to keep a file.</summary>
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
