using BenchmarkDotNet.Attributes;

namespace MockFs.Benchmarks;

/// <summary>The same work on every contender.</summary>
public class Calls
{
    private static readonly string Kilobyte = new('x', 1024);

    private Disk disk;
    private string file;

    public static IEnumerable<Contender> Contenders =>
        Enum.GetValues<Contender>()
            .Where(contender => contender != Contender.RamDisk || Directory.Exists(Disk.RamFolder));

    [ParamsSource(nameof(Contenders))]
    public Contender Contender { get; set; }

    [GlobalSetup(
        Targets = [nameof(Exists), nameof(ReadAllText), nameof(WriteAllText), nameof(List)]
    )]
    public void Fill()
    {
        disk = Disk.Create(Contender);
        for (var index = 0; index < 1000; index++)
        {
            disk.CreateDirectory($"{disk.Root}/folder{index % 20}");
            disk.Write(file = $"{disk.Root}/folder{index % 20}/file{index}.txt", Kilobyte);
        }
    }

    [GlobalCleanup]
    public void Clean() => disk?.Dispose();

    [Benchmark(Description = "File.Exists")]
    public bool Exists() =>
        disk.Exists(file) ? true : throw new InvalidOperationException("The file is missing.");

    [Benchmark(Description = "ReadAllText, 1 KiB")]
    public string ReadAllText() => disk.Read(file);

    [Benchmark(Description = "WriteAllText, 1 KiB")]
    public void WriteAllText() => disk.Write(file, Kilobyte);

    [Benchmark(Description = "list 1,000 files in 20 folders")]
    public int List() => disk.CountFiles(disk.Root);

    /// <summary>Installs, writes 20 files, lists them, reads them, deletes them and disposes.</summary>
    [Benchmark(Description = "a whole test")]
    public int WholeTest()
    {
        using var fresh = Disk.Create(Contender);
        var files = new string[20];
        for (var index = 0; index < files.Length; index++)
        {
            fresh.Write(files[index] = $"{fresh.Root}/file{index}.txt", Kilobyte);
        }

        var total = fresh.CountFiles(fresh.Root) + files.Sum(path => fresh.Read(path).Length);
        Array.ForEach(files, fresh.Delete);
        return total;
    }
}
