using System.Diagnostics;
using System.Runtime.CompilerServices;
using HarmonyLib;

namespace MockFs.Benchmarks;

/// <summary>What is measured in a process of its own.</summary>
internal static class ChildJobs
{
    /// <summary>Starts a job, and returns its answer and how long the process took.</summary>
    public static (double Answer, double Seconds) Start(
        string job,
        bool hook,
        string folder = "none",
        bool tiered = true,
        string disk = null
    )
    {
        var start = new ProcessStartInfo(Environment.ProcessPath, ["child", job, folder])
        {
            RedirectStandardOutput = true,
        };
        start.Environment["DOTNET_STARTUP_HOOKS"] = hook ? "MockFs" : null;
        start.Environment["MOCKFS_DISK"] = disk;
        start.Environment["DOTNET_TieredCompilation"] = tiered ? "1" : "0";
        var clock = Stopwatch.StartNew();
        using var child = Process.Start(start);
        var answer = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return (double.Parse(answer), clock.Elapsed.TotalSeconds);
    }

    public static double Run(string job, string folder) =>
        job switch
        {
            "install" => InstallOnce(),
            "trivial-patch" => PatchOnce(),
            "real" => UseRealDisk(folder),

            _ => UntouchedFiles.RunJob(job, folder),
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int Patched() => 1;

    public static void AfterPatched(ref int __result) => __result++;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int InstallOnce()
    {
        var path = $"/bench-{Guid.NewGuid():N}";
        using var fs = Mock.Install(new() { [path] = "x" });
        return File.ReadAllText(path).Length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int PatchOnce()
    {
        new Harmony("baseline").Patch(
            typeof(ChildJobs).GetMethod(nameof(Patched)),
            postfix: new(typeof(ChildJobs).GetMethod(nameof(AfterPatched)))
        );
        return Patched();
    }

    /// <summary>The best time for a batch of ordinary calls, once they are hot.</summary>
    private static double UseRealDisk(string folder)
    {
        var (file, text, best) = (
            Path.Join(folder, "a.txt"),
            new string('x', 1024),
            double.MaxValue
        );
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 2.5; )
        {
            var batch = Stopwatch.StartNew();
            for (var round = 0; round < 100; round++)
            {
                File.WriteAllText(file, text);
                _ = (File.Exists(file), File.ReadAllText(file), Directory.GetFiles(folder));
                File.Delete(file);
            }

            best = Math.Min(best, batch.Elapsed.TotalSeconds);
        }

        return best;
    }
}
