using MockFs.Storage;

namespace MockFs.Failures;

/// <summary><see cref="MockScope.Lock"/>: a handle that stands for another process's.</summary>
internal sealed class ForeignLock : IDisposable
{
    private readonly Action<OpenFile> unlockOnDisk;
    private OpenFile? file;

    /// <param name="volume">The volume.</param>
    /// <param name="path">The file.</param>
    /// <param name="tryLockOnDisk">Holds the file in a lent folder too, if it is there.</param>
    /// <param name="unlockOnDisk">Ends that.</param>
    public ForeignLock(
        Volume volume,
        string path,
        Predicate<OpenFile> tryLockOnDisk,
        Action<OpenFile> unlockOnDisk
    )
    {
        this.unlockOnDisk = unlockOnDisk;
        if (volume.OpenForeign(path, out file) != Error.None || !tryLockOnDisk(file))
        {
            Dispose();
            throw new IOException(
                $"Cannot lock '{path}': it is open or locked already, so another process could not lock it either."
            );
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref file, null) is { } held)
        {
            unlockOnDisk(held);
            held.Volume.Close(held);
        }
    }
}
