using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>The few questions that the overlay puts to the real disk. This is all of it that differs between systems.</summary>
internal abstract class Disk
{
    protected static readonly EnumerationOptions Everything = new()
    {
        AttributesToSkip = 0,
        IgnoreInaccessible = false,
    };

    public static Disk Host { get; } =
        OperatingSystem.IsWindows() ? new WindowsDisk() : new UnixDisk();

    /// <summary>Null if nothing can be found there. A link in the last position is not followed.</summary>
    /// <param name="path">A full path.</param>
    /// <param name="isUnknown">Whether something may be there all the same, which this process cannot see.</param>
    public abstract DiskEntry? Look(string path, out bool isUnknown);

    public DiskEntry? Look(string path) => Look(path, out _);

    public abstract DiskEntry? Look(nint handle);

    public abstract long PositionOf(nint handle);

    /// <summary>Takes the lock that .NET would for <see cref="FileShare.None"/>, or for any other share mode. False if someone is in the way.</summary>
    /// <param name="path">A file. If it cannot be opened at all, there is nothing to hold.</param>
    /// <param name="isExclusive">Which of the two.</param>
    /// <param name="held">Lets go of the lock.</param>
    public abstract bool TryLock(string path, bool isExclusive, out IDisposable? held);

    /// <summary>Null if this process may not list it. Of an entry, Unix tells only the kind.</summary>
    public List<(string Name, NodeInfo Info)>? List(string directory)
    {
        try
        {
            return RealDisk.Run(() => Read(directory));
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    protected abstract List<(string Name, NodeInfo Info)> Read(string directory);
}
