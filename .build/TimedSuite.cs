using System.Diagnostics;
using static Build.Shell;

namespace Build;

/// <summary>Times a sample suite under "dotnet test", from the packages: on the disk, and with MockFsDisk=Overlay.</summary>
internal sealed class TimedSuite(int rounds)
{
    private static readonly (string Test, int Count)[] Runs =
    [
        ("Rewrites_files", 20),
        ("Rewrites_files", 200),
        ("Rewrites_files", 2000),
        ("Flushes_files", 200),
        ("Commits_to_SQLite", 200),
    ];

    private readonly string home = Path.GetFullPath($"artifacts/suites/{Guid.NewGuid():N}");

    public void Run()
    {
        Packages.Pack();
        Projects.Copy("tests/ExistingSuites", home);

        // With no start-up hook, MockFs is never loaded.
        Build("Real", "-p:MockFsPatchAtStartup=false");
        Build("Overlay");
        var rows = Array.ConvertAll(Runs, run => Compare(run.Test, run.Count));
        Directory.Delete(home, recursive: true);

        Console.WriteLine(
            "\n| tests, under dotnet test | on the disk | overlay | ratio |\n|---|---|---|---|"
        );
        Console.WriteLine(string.Join('\n', rows));
    }

    private void Build(string disk, params string[] options) =>
        Dotnet([
            "build",
            $"{home}/Timed",
            "-c",
            "Release",
            "--no-incremental",
            "-o",
            $"{home}/bin/{disk}",
            $"-p:MockFsDisk={disk}",
            .. options,
        ]);

    /// <summary>The best time of each, taken in turns.</summary>
    private string Compare(string test, int count)
    {
        var real = double.MaxValue;
        var overlaid = double.MaxValue;
        for (var round = 0; round < rounds; round++)
        {
            real = Math.Min(real, Time("Real", test, count));
            overlaid = Math.Min(overlaid, Time("Overlay", test, count));
        }

        return $"| {count} × {test} | {real:F2} s | {overlaid:F2} s | {overlaid / real:F2}× |";
    }

    private double Time(string disk, string test, int count)
    {
        var clock = Stopwatch.StartNew();
        var output = RunQuietly(
            ["dotnet", "test", $"{home}/bin/{disk}/Existing.Timed.dll", "--filter", test],
            home,
            new() { ["SUITE_DISK"] = disk, ["SUITE_TESTS"] = $"{count}" }
        );
        var seconds = clock.Elapsed.TotalSeconds;
        Require(Tally.Read(output) == (count, 0), $"Not all of {count} tests passed:\n{output}");
        return seconds;
    }
}
