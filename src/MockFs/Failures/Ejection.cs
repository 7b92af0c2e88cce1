using MockFs.Storage;

namespace MockFs.Failures;

/// <summary><see cref="MockScope.Eject"/>: a drive that is gone until this is disposed.</summary>
internal sealed class Ejection : IDisposable
{
    private readonly Volume volume;
    private DirectoryNode? top;

    /// <param name="volume">The volume.</param>
    /// <param name="directory">Any directory on the drive.</param>
    /// <param name="path">What the user called it.</param>
    public Ejection(Volume volume, DirectoryNode directory, string path)
    {
        this.volume = volume;
        lock (volume.Gate)
        {
            top = directory.Drive.Top
                ?? (volume.Syntax.HasDrives ? Volume.RootAbove(directory) : null);
            if (top is null)
            {
                throw new ArgumentException(
                    $"'{path}' is on no drive that can be ejected. Declare one with Mock.Drive.",
                    nameof(path)
                );
            }

            volume.Eject(top);
        }
    }

    public void Dispose()
    {
        lock (volume.Gate)
        {
            if (top is not null)
            {
                volume.PutBack(top);
                top = null;
            }
        }
    }
}
