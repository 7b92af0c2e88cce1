using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>What one step costs at a larger size, against a smaller.</summary>
internal sealed class Growth(bool quick)
{
    private static readonly string Root = $"/bench-{Guid.NewGuid():N}";

    private readonly int rounds = quick ? 5 : 15;

    public IEnumerable<string> Run()
    {
        yield return "\n| one step | sizes | at the larger size |\n|---|---|---|";
        (string Name, int Small, int Large, Func<int, double> TimePerStep)[] rows =
        [
            ("write a block of a file, last to first", 20_000, 200_000, count =>
                Write(count, Array.Reverse)
            ),
            ("write a block of a file, in random order", 20_000, 200_000, count =>
                Write(count, new Random(1).Shuffle)
            ),
            ("open and close one of many handles on a file", 2000, 20_000, Handles),
            ("delete the first file that a listing gives", 2000, 20_000, DeleteFirst),
            ("install a shared tree again, and read a file", 2000, 20_000, InstallAgain),
            (
                "check a crash state of a small save, in a tree of so many files",
                10,
                10_000,
                CrashState
            ),
            ("read a file in a loan of so many", 10, 10_000, count =>
                ReadInLoan(count, (_, path) => File.ReadAllText(path))
            ),
            ("the same through the scope", 10, 10_000, count =>
                ReadInLoan(count, (fs, path) => fs[path])
            ),
        ];
        foreach (var (name, small, large, timePerStep) in rows)
        {
            var (dear, cheap) = Best(() => timePerStep(large), () => timePerStep(small), rounds);
            yield return $"| {name} | {small:N0} and {large:N0} | {dear / cheap:F2}× ({dear * 1e6:G3} µs) |";
        }

        yield return $"\nA small save's crash states are checked at {1 / Enumerable.Range(0, rounds).Min(_ => CrashState(10)):N0} a second.";
    }

    private static MockTree Files(int count)
    {
        var tree = new MockTree { [Root] = new MockTree() };
        for (var index = 0; index < count; index++)
        {
            tree[$"{Root}/{index}"] = "content";
        }

        return tree;
    }

    private static double Write(int count, Action<int[]> order)
    {
        using var fs = Mock.Install(Files(0));
        using var file = File.OpenHandle($"{Root}/blocks", FileMode.Create, FileAccess.Write);
        var (block, numbers) = (new byte[64], Enumerable.Range(0, count).ToArray());
        order(numbers);
        return TimeFromCleanHeap(() =>
                Array.ForEach(numbers, number =>
                    RandomAccess.Write(file, block, (long)number * block.Length)
                )
            ) / count;
    }

    private static double Handles(int count)
    {
        using var fs = Mock.Install(Files(1));
        return TimeFromCleanHeap(() =>
                Enumerable
                    .Range(0, count)
                    .Select(_ => File.OpenHandle($"{Root}/0"))
                    .ToList()
                    .ForEach(handle => handle.Dispose())
            ) / count;
    }

    private static double DeleteFirst(int count)
    {
        using var fs = Mock.Install(Files(count));
        return Steps(count, () => File.Delete(Directory.EnumerateFiles(Root).First()));
    }

    private static double InstallAgain(int count)
    {
        var tree = Files(count);
        Steps(2, ReadOne);
        return Steps(200, ReadOne);

        void ReadOne()
        {
            using var fs = Mock.Install(tree);
            File.ReadAllText($"{Root}/0");
        }
    }

    private static double ReadInLoan(int count, Func<MockScope, string, string> read)
    {
        using var fs = Mock.Install(Files(count));
        using var lent = fs.Lend(Root);
        return Steps(2000, () => read(fs, $"{Root}/0"));
    }

    private static double CrashState(int count)
    {
        using var fs = Mock.Install(Files(count), new() { Crashable = true });
        File.WriteAllBytes(
            $"{Root}/temp",
            new byte[20_000]
                .Select(_ => (byte)1)
                .ToArray()
        );
        File.Move($"{Root}/temp", $"{Root}/0", overwrite: true);
        var states = 0;
        return Steps(20, () => states = fs.CheckCrashes(_ => File.ReadAllBytes($"{Root}/0")).Runs)
            / states;
    }

    private static double Steps(int count, Action step) =>
        TimeFromCleanHeap(() =>
        {
            for (var done = 0; done < count; done++)
            {
                step();
            }
        }) / count;

    /// <summary>The set-up's garbage is not the step's to pay for.</summary>
    private static double TimeFromCleanHeap(Action work)
    {
        GC.Collect();
        return Time(work);
    }
}
