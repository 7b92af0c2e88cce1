using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>What does not fit a loop of calls: whole processes, threads, growth and memory. Each ratio is of two best times, taken in turns.</summary>
internal sealed class Scaling(bool quick)
{
    private readonly int rounds = quick ? 5 : 15;

    public IEnumerable<string> Run()
    {
        yield return "| measure | result |\n|---|---|";
        using (
            var disk = Disk.Create(
                Directory.Exists(Disk.RamFolder) ? Contender.RamDisk : Contender.RealDisk
            )
        )
        {
            var (patched, plain) = Best(
                () => ChildJobs.Start("real", hook: true, disk.Root).Answer,
                () => ChildJobs.Start("real", hook: false, disk.Root).Answer,
                rounds / 2
            );
            yield return $"| real calls with no mock, against an unpatched process | {(patched / plain) - 1:+0.0%;-0.0%} |";
        }

        foreach (var tiered in new[] { true, false })
        {
            var (install, trivial) = Best(
                () => ChildJobs.Start("install", hook: true, tiered: tiered).Seconds,
                () => ChildJobs.Start("trivial-patch", hook: false, tiered: tiered).Seconds,
                rounds
            );
            yield return $"| a process with one install, against one with a trivial Harmony patch, tiering {(tiered ? "on" : "off")} | {install / trivial:F2}× ({install * 1000:F0} ms) |";
        }

        foreach (
            var (name, work) in new (string, Action)[]
            {
                ("whole tests", WholeTests),
                ("File.Exists", LookUps),
                ("only allocating strings, as a control", Allocations),
            }
        )
        {
            var (one, two) = Best(() => OnThreads(1, work), () => OnThreads(2, work), rounds);
            yield return $"| throughput of two threads with a mock each, against one: {name} | {2 * one / two:F2}× |";
        }

        var (many, few) = Best(() => TimePerFile(200_000), () => TimePerFile(20_000), rounds);
        yield return $"| time per file with 200,000 in one folder, against 20,000 | {many / few:F2}× |";

        foreach (var line in ReadOneOfMany())
        {
            yield return line;
        }

        yield return $"| memory per empty file | {Retained(() => Filled(100_000, [])) / 100_000} B |";
        yield return $"| memory of large files, against their content | {Retained(() => Filled(20, new byte[5_000_000])) / 1e8:F2}× |";
        yield return $"| memory left by 100,000 disposed mocks | {Math.Max(0, Retained(() => Enumerable.Range(0, 100_000).Count(_ => Filled(1, [1]) is not null)))} B |";
    }

    private static double OnThreads(int threads, Action work) =>
        Time(() =>
            Task.WaitAll(
                Enumerable
                    .Range(0, threads)
                    .Select(_ => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning))
            )
        );

    private static void WholeTests() =>
        Repeat(5000, new Calls { Contender = Contender.MockFs }.WholeTest);

    private static void LookUps()
    {
        var calls = new Calls { Contender = Contender.MockFs };
        calls.Fill();
        Repeat(1_000_000, calls.Exists);
        calls.Clean();
    }

    private static void Allocations() => Repeat(1_000_000, () => new string('x', 1024));

    private static void Repeat<T>(int times, Func<T> call)
    {
        for (var round = 0; round < times; round++)
        {
            call();
        }
    }

    /// <summary>Creates, finds, lists and deletes, each in another random order.</summary>
    private static double TimePerFile(int count)
    {
        using var disk = Disk.Create(Contender.MockFs);
        string[] paths =
        [
            .. Enumerable.Range(0, count).Select(index => $"{disk.Root}/file{index}.txt"),
        ];
        GC.Collect();
        return (
                Each(path => File.WriteAllBytes(path, []))
                + Each(path => File.Exists(path))
                + Time(() => disk.CountFiles(disk.Root))
                + Each(File.Delete)
            ) / count;

        double Each(Action<string> call)
        {
            Random.Shared.Shuffle(paths);
            return Time(() => Array.ForEach(paths, call));
        }
    }

    /// <summary>A mock with this many files, which is no longer installed.</summary>
    private static MockScope Filled(int count, byte[] content)
    {
        using var disk = Disk.Create(Contender.MockFs);
        for (var index = 0; index < count; index++)
        {
            File.WriteAllBytes($"{disk.Root}/file{index}.txt", content);
        }

        return Mock.Current;
    }

    private static long Retained(Func<object> make)
    {
        make();
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var made = make();
        var after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(made);
        return after - before;
    }

    /// <summary>Every folder holds 100 entries at most, and the file that is read lies equally deep in both trees.</summary>
    private IEnumerable<string> ReadOneOfMany()
    {
        using var disk = Disk.Create(Contender.RealDisk);
        var (big, small) = (Tree("big", 100_000), Tree("small", 100));
        foreach (var overlay in new[] { false, true })
        {
            var (many, few) = Best(
                () => ReadOne(big, overlay),
                () => ReadOne(small, overlay),
                rounds * 200
            );
            yield return $"| {(overlay ? "Overlay" : "Load")} of 100,000 real files, reading one, against 100 | {many / few:F2}× |";
        }

        string Tree(string name, int count)
        {
            for (var index = 0; index < count; index++)
            {
                File.WriteAllText(
                    Path.Join(
                        Directory
                            .CreateDirectory(
                                $"{disk.Root}/{name}/{index / 10_000}/{index / 100 % 100}"
                            )
                            .FullName,
                        $"{index % 100}"
                    ),
                    "x"
                );
            }

            return $"{disk.Root}/{name}";
        }

        static double ReadOne(string root, bool overlay) =>
            Time(() =>
            {
                using var fs = overlay
                    ? Mock.Install(null, new() { Overlay = true })
                    : Mock.Install(new() { [root] = Mock.Load(root) });
                File.ReadAllText($"{root}/0/0/0");
            });
    }
}
