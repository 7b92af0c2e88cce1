using MockFs.Storage;

namespace MockFs.Failures;

/// <summary><see cref="MockScope.Lock"/>: a handle that stands for another process's.</summary>
internal sealed class ForeignLock : IDisposable
{
    private OpenFile? file;

    public ForeignLock(Volume volume, string path)
    {
        if (volume.OpenForeign(path, out file) != Error.None)
        {
            throw new IOException(
                $"Cannot lock '{path}': it is open or locked already, so another process could not lock it either."
            );
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref file, null) is { } held)
        {
            held.Volume.Close(held);
        }
    }
}
