using System.Diagnostics;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace MockFs.Benchmarks;

/// <summary>Runs <see cref="Calls"/> and <see cref="Streaming"/> in this process, and gives each median as a ratio to MockFs's.</summary>
internal static class Comparison
{
    public static IEnumerable<string> Run(bool quick)
    {
        WarmUp();
        var job = Job.Default.WithToolchain(
            new InProcessEmitToolchain(TimeSpan.FromMinutes(30), logOutput: false)
        );
        var calls = Run<Calls>(
            quick
                ? job.WithIterationTime(TimeInterval.FromMilliseconds(100))
                    .WithWarmupCount(8)
                    .WithIterationCount(9)
                : job
        );
        var streams = Run<Streaming>(
            job.WithStrategy(RunStrategy.Monitoring)
                .WithWarmupCount(1)
                .WithIterationCount(quick ? 5 : 15)
        );
        var copies = streams.Where(report => report.BenchmarkCase.Parameters.Count == 0).ToList();

        yield return $"| work | {string.Join(" | ", Calls.Contenders)} |";
        yield return $"|---|{string.Concat(Calls.Contenders.Select(_ => "---|"))}";
        foreach (var work in calls.Concat(streams).Except(copies).GroupBy(Name))
        {
            var row = work.OrderBy(report => report.BenchmarkCase.Parameters[0].Value).ToList();
            var ours = Time(row[0]);
            yield return $"| {work.Key} | {(ours < 1e6 ? $"{ours / 1e3:G3} µs" : $"{ours / 1e6:F0} ms")}, {Bytes(row[0])} | "
                + $"{string.Join(" | ", row.Skip(1).Select(report => $"{Time(report) / ours:F1}×, {Bytes(report)}"))} |";
        }

        var stream = streams
            .Except(copies)
            .Single(report => report.BenchmarkCase.Parameters[0].Value is Contender.MockFs);
        yield return $"\nStreaming through MockFs takes {string.Join(", and ", copies.Select(copy => $"{Time(stream) / Time(copy):F2} times a plain copy through {Name(copy)}"))}.\n";
    }

    /// <summary>The JIT optimises in the background, and a short run would charge the wait to whoever goes first.</summary>
    private static void WarmUp()
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 5; )
        {
            foreach (
                var calls in Calls.Contenders.Select(contender => new Calls
                {
                    Contender = contender,
                })
            )
            {
                calls.Fill();
                _ = (
                    Enumerable.Range(0, 1000).Count(_ => calls.Exists()),
                    calls.ReadAllText(),
                    calls.List(),
                    calls.WholeTest()
                );
                calls.Clean();
            }
        }
    }

    private static BenchmarkReport[] Run<T>(Job job) =>
        [
            .. BenchmarkRunner
                .Run<T>(
                    ManualConfig
                        .CreateEmpty()
                        .AddJob(job)
                        .AddDiagnoser(MemoryDiagnoser.Default)
                        .AddLogger(ConsoleLogger.Default)
                        .AddColumnProvider(DefaultColumnProviders.Instance)
                        .WithArtifactsPath("artifacts/benchmarks")
                )
                .Reports,
        ];

    private static string Name(BenchmarkReport report) =>
        report.BenchmarkCase.Descriptor.WorkloadMethodDisplayInfo.Trim('\'');

    private static double Time(BenchmarkReport report) =>
        report.ResultStatistics?.Median
        ?? throw new InvalidOperationException($"{report.BenchmarkCase} failed.");

    private static string Bytes(BenchmarkReport report) =>
        report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) switch
        {
            < 1 << 10 and var bytes => $"{bytes} B",
            < 1 << 20 and var bytes => $"{bytes / 1024.0:G3} KiB",
            var bytes => $"{bytes >> 20} MiB",
        };
}
