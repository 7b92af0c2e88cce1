using static Build.Shell;

namespace Build;

/// <summary>What the SQLite tests cannot show from inside one Linux process.</summary>
internal static class Databases
{
    private const string Project = "MockFs.Database.Tests";

    public static void Run()
    {
        Require(Has("strace") && Has("wine"), "This verb is for Linux, and needs strace and wine.");
        Dotnet("build", $"tests/{Project}", "-c", "Release", "-f", "net10.0");
        var trace = Path.Join(Directory.CreateDirectory("artifacts").FullName, "sqlite.trace");
        RunTests([
            "strace",
            "-f",
            "--seccomp-bpf",
            "-e",
            "trace=%file",
            "-o",
            trace,
            "dotnet",
            "test",
            $"tests/{Project}/bin/Release/net10.0/{Project}.dll",
            "--filter",
            "Two_hundred_parallel_tests",
        ]);
        var calls = File.ReadAllLines(trace);
        Require(
            calls.Any(call => call.Contains("e_sqlite3")),
            "The trace does not show SQLite being loaded."
        );
        Require(
            !calls.Any(call => call.Contains("notes.db") || call.Contains("etilqs_")),
            $"A database file reached the disk. See {trace}."
        );

        foreach (var framework in new[] { "net8.0", "net10.0" })
        {
            Wine.Prepared.Test(Matrix.Publish(Project, framework, "win-x64") + ".exe", []);
        }
    }
}
