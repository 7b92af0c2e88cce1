using MockFs.Storage;

namespace MockFs.Windows;

/// <summary>A file mapping object on a mock's file. It keeps the file, and its name, until its last handle closes.</summary>
internal sealed class Section(OpenFile file, long length, bool isWritable, string? name)
{
    private static readonly Dictionary<(Volume, string), Section> Named = [];
    private int handles = 1;

    public OpenFile File { get; } = file;

    public long Length { get; } = length;

    public bool IsWritable { get; } = isWritable;

    /// <summary>Finds the mock's section of this name, if it has one, and counts another handle to it.</summary>
    public static Section? Open(Volume volume, string name)
    {
        lock (Named)
        {
            if (Named.TryGetValue((volume, name), out var section))
            {
                section.handles++;
            }

            return section;
        }
    }

    /// <summary>Lets <see cref="Open"/> find the section, if it has a name.</summary>
    public void Publish()
    {
        if (name is null)
        {
            return;
        }

        lock (Named)
        {
            Named[(File.Volume, name)] = this;
        }
    }

    public void Close()
    {
        lock (Named)
        {
            handles--;
            if (handles > 0)
            {
                return;
            }

            Named.Remove((File.Volume, name ?? ""));
        }

        File.Volume.Close(File);
    }
}
