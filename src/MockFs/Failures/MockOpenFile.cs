using MockFs.Storage;

namespace MockFs;

/// <summary>A handle that the code has not closed. Immutable.</summary>
public sealed class MockOpenFile
{
    private MockOpenFile(OpenFile file)
    {
        Path = file.Path;
        Access = (FileAccess)file.Access & FileAccess.ReadWrite;
    }

    /// <summary>The file's full path, or its last one if it has been deleted.</summary>
    public string Path { get; }

    /// <summary>What it was opened for.</summary>
    public FileAccess Access { get; }

    /// <summary>Such as <c>/tmp/a.log (Write)</c>.</summary>
    public override string ToString() => $"{Path} ({Access})";

    internal static MockOpenFile[] List(Volume volume)
    {
        lock (volume.Gate)
        {
            return
            [
                .. volume
                    .OpenFiles.Where(file => !file.IsForeign && !file.Has(OpenOptions.Incidental))
                    .Select(file => new MockOpenFile(file))
                    .OrderBy(file => file.Path, StringComparer.Ordinal),
            ];
        }
    }
}
