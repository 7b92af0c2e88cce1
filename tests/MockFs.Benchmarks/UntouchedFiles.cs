using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>Real files that no test has changed, under MockFsDisk=Overlay, against a process without MockFs.</summary>
internal sealed class UntouchedFiles(bool quick)
{
    private const int Large = 2000;

    private static readonly (string Job, string Name)[] Rows =
    [
        ("look", "look for 300 files"),
        ("miss", "look for 300 files that are missing"),
        ("sample", "read the first 16 bytes of 300 files of 100 KB"),
        ("small", "read 300 files of 1 KB"),
        ("read", "read 300 files of 100 KB"),
        ("list", "list a folder of 300 files"),
        ("tree", "list 10,000 files in 220 folders"),
        ("threads", "read the heads on two threads at once"),
        ("namesakes", "look for 300 files when memory has the same names elsewhere"),
    ];

    /// <summary>The best time for a job once it is hot, or for "heap" the bytes that stay.</summary>
    public static double RunJob(string job, string root)
    {
        // A suite has made and changed files by the time that it reads.
        var scratch = Directory.CreateTempSubdirectory("mockfs-bench-");
        File.WriteAllText($"{scratch}/made", "x");
        File.SetLastWriteTimeUtc($"{root}/changed/file", DateTime.UtcNow);
        var files = Directory.GetFiles($"{root}/{(job == "small" ? "small" : "samples")}");
        var missing = Array.ConvertAll(files, file => file + ".none");
        foreach (var file in job == "namesakes" ? files : [])
        {
            File.WriteAllText($"{scratch}/{Path.GetFileName(file)}", "x");
        }

        var buffer = new byte[100_000];
        Action work = job switch
        {
            "look" or "namesakes" => () => Require(files.All(File.Exists)),
            "miss" => () => Require(!missing.Any(File.Exists)),
            "sample" => () => ReadEach(files, buffer.AsMemory(0, 16)),
            "small" => () => Require(files.All(file => File.ReadAllText(file).Length == 1000)),
            "read" => () => ReadEach(files, buffer),
            "list" => () => Directory.GetFiles($"{root}/samples"),
            "tree" => () => Directory.GetFiles($"{root}/tree", "*", SearchOption.AllDirectories),
            "threads" => () =>
                Parallel.ForEach(files.Chunk(150), half => ReadEach(half, new byte[16])),
            _ => null,
        };
        var answer = work is null ? ReadLarge($"{root}/large") : BestTime(work);
        scratch.Delete(recursive: true);
        return answer;
    }

    public IEnumerable<string> Run()
    {
        using var disk = Disk.Create(Contender.RealDisk);
        RealFiles.Fill($"{disk.Root}/changed", 1, 1);
        File.Move($"{disk.Root}/changed/0", $"{disk.Root}/changed/file");
        RealFiles.Fill($"{disk.Root}/samples", 300, 100_000);
        RealFiles.Fill($"{disk.Root}/small", 300, 1000);
        RealFiles.FillTree($"{disk.Root}/tree");
        yield return "\n| untouched files under MockFsDisk=Overlay | time, against the disk's |\n|---|---|";
        foreach (var (job, name) in Rows)
        {
            var (overlaid, plain) = Best(
                () => Start(job, hook: true),
                () => Start(job, hook: false),
                quick ? 2 : 4
            );
            yield return $"| {name} | {overlaid / plain:F2}× |";
        }

        RealFiles.Fill($"{disk.Root}/large", Large, 1_000_000);
        yield return $"| the heap after reading {Large:N0} files of 1 MB | {Start("heap", hook: true) / (1 << 20):F1} MiB |";

        double Start(string job, bool hook) =>
            ChildJobs.Start(job, hook, disk.Root, disk: hook ? "Overlay" : null).Answer;
    }

    private static double BestTime(Action work)
    {
        var best = double.MaxValue;
        for (var total = 0.0; total < 2; )
        {
            var time = Time(work);
            best = Math.Min(best, time);
            total += time;
        }

        return best;
    }

    private static void ReadEach(string[] files, Memory<byte> buffer)
    {
        foreach (var file in files)
        {
            using var stream = File.OpenRead(file);
            stream.ReadExactly(buffer.Span);
        }
    }

    private static long ReadLarge(string folder)
    {
        Require(
            Directory.GetFiles(folder).Sum(file => (long)File.ReadAllBytes(file).Length)
                == Large * 1_000_000L
        );
        return GC.GetTotalMemory(forceFullCollection: true);
    }

    private static void Require(bool isRight)
    {
        if (!isRight)
        {
            throw new InvalidOperationException("The benchmark got a wrong answer.");
        }
    }
}
