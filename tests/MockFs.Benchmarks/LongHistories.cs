using System.IO.MemoryMappedFiles;
using static MockFs.Benchmarks.Timing;

namespace MockFs.Benchmarks;

/// <summary>What a crash check costs as its history grows. Each time has the run, and a check that reads the end of one file.</summary>
internal sealed class LongHistories(bool quick)
{
    private static readonly string Root = $"/bench-{Guid.NewGuid():N}";
    private static readonly byte[] Record = [.. Enumerable.Repeat((byte)1, 10_000)];

    private readonly int rounds = quick ? 2 : 5;

    public IEnumerable<string> Run()
    {
        yield return "\n| history | 100 times | 1,000 times | 10,000 times |\n|---|---|---|---|";
        (string Name, Action<int> Step)[] rows =
        [
            ("append 10 KB and flush", _ => Append(flush: true)),
            ("append 10 KB", _ => Append(flush: false)),
            ("save a file by a flush and a move", _ => Save("log")),
            ("the same, to a new name each time", number => Save($"{number}")),
            ("write a file in place", _ => File.WriteAllBytes("log", Record)),
        ];
        foreach (var (name, step) in rows)
        {
            var (few, some, many) = (
                BestTime(100, step),
                BestTime(1000, step),
                BestTime(10_000, step)
            );
            yield return $"| {name} | {few:F2} s | {some:F2} s ({some / few:F1}×) | {many:F2} s ({many / some:F1}×) |";
        }

        var (beside, alone) = Best(
            () => LookUps(withView: true),
            () => LookUps(withView: false),
            10 * rounds
        );
        yield return $"\nIn a crashable mock, File.Exists beside a 100 MB view takes {beside / alone:F2}× its time without.";
    }

    private static MockScope Install(long length) =>
        Mock.Install(
            new() { ["log"] = new byte[length] },
            new() { Crashable = true, CurrentDirectory = Root }
        );

    private static void Append(bool flush, string path = "log")
    {
        using var stream = new FileStream(path, FileMode.Append);
        stream.Write(Record);
        stream.Flush(flush);
    }

    private static void Save(string path)
    {
        Append(flush: true, "temp");
        File.Move("temp", path, overwrite: true);
    }

    private static void ReadEnd(MockCrash crash)
    {
        using var file = File.OpenHandle("log");
        RandomAccess.Read(
            file,
            stackalloc byte[100],
            Math.Max(0, RandomAccess.GetLength(file) - 100)
        );
    }

    private static double LookUps(bool withView)
    {
        using var fs = Install(100_000_000);
        using var map = withView ? MemoryMappedFile.CreateFromFile("log") : null;
        using var view = map?.CreateViewAccessor();
        return Time(() => _ = Enumerable.Range(0, 20_000).Count(_ => File.Exists("log")));
    }

    private double BestTime(int count, Action<int> step) =>
        Enumerable
            .Range(0, rounds)
            .Min(_ =>
                Time(() =>
                {
                    using var fs = Install(0);
                    for (var number = 0; number < count; number++)
                    {
                        step(number);
                    }

                    fs.CheckCrashes(ReadEnd);
                })
            );
}
