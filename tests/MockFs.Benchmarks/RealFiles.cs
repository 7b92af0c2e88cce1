using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>Real files through a fresh overlay, against the disk alone.</summary>
internal sealed class RealFiles(bool quick)
{
    private readonly int rounds = quick ? 5 : 15;

    public IEnumerable<string> Run()
    {
        using var disk = Disk.Create(Contender.RealDisk);
        var large = Fill($"{disk.Root}/large", 1, 32 << 20);
        var samples = Fill($"{disk.Root}/samples", 300, 100_000);
        FillTree($"{disk.Root}/tree");

        yield return "\n| through a fresh overlay | time, against the disk's: at first | once optimised |\n|---|---|---|";
        var files = Directory.GetFiles(samples);
        (string Name, Action Work)[] rows =
        [
            ("stream a 32 MiB file in 4 KiB calls", () => Stream($"{large}/0")),
            ("read the first 16 bytes of 300 files of 100 KB", () => Array.ForEach(files, Sample)),
            ("list a folder of 300 files", () => Directory.GetFiles(samples)),
            ("list 10,000 files in 220 folders", () =>
                Directory.GetFiles($"{disk.Root}/tree", "*", SearchOption.AllDirectories)
            ),
        ];
        foreach (var (name, work) in rows)
        {
            var atFirst = Compare(work);

            // The JIT optimises a method only after it has been in use for a while.
            for (
                var clock = System.Diagnostics.Stopwatch.StartNew();
                clock.Elapsed.TotalSeconds < 2;

            )
            {
                InOverlay(work);
                work();
            }

            yield return $"| {name} | {atFirst:F2}× | {Compare(work):F2}× |";
        }
    }

    public static string Fill(string folder, int count, int length)
    {
        Directory.CreateDirectory(folder);
        for (var index = 0; index < count; index++)
        {
            File.WriteAllText($"{folder}/{index}", new string('x', length));
        }

        return folder;
    }

    public static void FillTree(string top)
    {
        for (var folder = 0; folder < 200; folder++)
        {
            Fill($"{top}/{folder / 10}/{folder}", 50, 1);
        }
    }

    private static void InOverlay(Action work)
    {
        using var fs = Mock.Install(null, new() { Overlay = true });
        work();
    }

    private static void Stream(string path)
    {
        using var stream = File.OpenRead(path);
        var buffer = new byte[4096];
        for (var left = stream.Length; left > 0; left -= buffer.Length)
        {
            stream.ReadExactly(buffer);
        }
    }

    private static void Sample(string path)
    {
        using var stream = File.OpenRead(path);
        stream.ReadExactly(new byte[16]);
    }

    private double Compare(Action work)
    {
        var (overlaid, plain) = Best(
            () => Time(() => InOverlay(work)),
            () => Time(work),
            rounds * 20
        );
        return overlaid / plain;
    }
}
