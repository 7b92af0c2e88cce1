using System.IO.MemoryMappedFiles;

namespace MockFs.PowerCuts;

/// <summary>A short random program on two files, which does the same in each run.</summary>
internal sealed class RandomSteps(int seed)
{
    private const int Count = 6;

    private readonly List<string> done = [];

    public void Run(Action pause)
    {
        done.Clear();
        var random = new Random(seed);
        for (var step = 1; step <= Count; step++)
        {
            done.Add(Step(random, (byte)step));
            pause();
        }
    }

    public override string ToString() => $"({string.Join("; ", done)})";

    private static string Step(Random random, byte value)
    {
        var (name, other) = random.Next(3) == 0 ? ("other", "file") : ("file", "other");
        var (choice, offset, count) = (
            random.Next(13),
            2000 * random.Next(7),
            2500 * random.Next(1, 3)
        );
        if (!File.Exists(name))
        {
            File.Create(name).Dispose();
            return $"create {name}";
        }

        switch (choice)
        {
            case 0:
                File.Delete(name);
                return $"delete {name}";
            case 1 or 2:
                File.Move(name, other, overwrite: true);
                return $"move {name}";
            case 3 when offset + count <= new FileInfo(name).Length:
                WriteThroughView(name, offset, count, value);
                return $"write {count} at {offset} of {name} through a view";
        }

        var options = choice is 4 or 5 ? FileOptions.WriteThrough : FileOptions.None;
        using var handle = File.OpenHandle(name, FileMode.Open, FileAccess.Write, options: options);
        switch (choice)
        {
            case 6 or 7 or 8:
                RandomAccess.FlushToDisk(handle);
                return $"flush {name}";
            case 9:
                RandomAccess.SetLength(handle, offset);
                return $"resize {name} to {offset}";
            default:
                RandomAccess.Write(handle, Enumerable.Repeat(value, count).ToArray(), offset);
                return $"write {count} at {offset} of {name}, {options}";
        }
    }

    private static void WriteThroughView(string name, int offset, int count, byte value)
    {
        using var map = MemoryMappedFile.CreateFromFile(name);
        using var view = map.CreateViewAccessor(offset, count);
        view.WriteArray(0, Enumerable.Repeat(value, count).ToArray(), 0, count);
        view.Flush();
    }
}
