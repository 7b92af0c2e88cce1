using Microsoft.Win32.SafeHandles;
using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>The questions that MockFs puts to the real disk, in the same words on every system. None of them changes it.</summary>
internal abstract class Disk
{
    public const FileShare SharesAll = FileShare.ReadWrite | FileShare.Delete;

    protected static readonly EnumerationOptions Everything = new()
    {
        AttributesToSkip = 0,
        IgnoreInaccessible = false,
    };

    public static Disk Host { get; } =
        OperatingSystem.IsWindows() ? new WindowsDisk() : new UnixDisk();

    /// <summary>Opens a file to read it, in nobody's way. It is the file that the caller sees, which is the disk's only on a trip.</summary>
    public static SafeFileHandle Open(string path) => File.OpenHandle(path, share: SharesAll);

    /// <inheritdoc cref="Open"/>
    public static FileStream OpenStream(string path) =>
        new(path, FileMode.Open, FileAccess.Read, SharesAll);

    public static bool IsError(Exception exception) =>
        exception is IOException or UnauthorizedAccessException;

    /// <summary>Does some work on a trip. Returns the disk's error, if it gave one.</summary>
    public static string? Try(Action work)
    {
        try
        {
            RealDisk.Run(work);
            return null;
        }
        catch (Exception exception) when (IsError(exception))
        {
            return exception.Message;
        }
    }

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

    /// <summary>
    /// Whether any process could go on writing to a file after it is deleted. False where the system does not tell, as macOS does
    /// not. On Unix the question drops this process's POSIX locks on the file.
    /// </summary>
    public abstract bool HasWriter(string path);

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
        catch (Exception exception) when (IsError(exception))
        {
            return null;
        }
    }

    protected abstract List<(string Name, NodeInfo Info)> Read(string directory);
}
