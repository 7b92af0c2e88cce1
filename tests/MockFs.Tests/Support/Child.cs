using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MockFs.Tests.Support;

/// <summary>Runs MockFs.Probe in a fresh process, on the runtime that the tests run on.</summary>
internal static class Child
{
    public static string[] Command { get; } = FindCommand();

    public static Dictionary<string, string> WithHook =>
        new() { ["DOTNET_STARTUP_HOOKS"] = "MockFs" };

    public static Process Start(string[] command, Dictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    /// <summary>A child that runs one line of the system's shell.</summary>
    public static ProcessStartInfo Shell(string unix, string windows, string directory = "") =>
        new(
            OperatingSystem.IsWindows() ? "cmd" : "sh",
            OperatingSystem.IsWindows() ? $"/c {windows}" : $"-c \"{unix}\""
        )
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
        };

    public static string Output(ProcessStartInfo start)
    {
        using var process = Process.Start(start);
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return output.Trim();
    }

    public static async Task<(int ExitCode, string Output)> Run(
        string[] command,
        Dictionary<string, string> environment = null
    )
    {
        using var process = Start(command, environment);
        process.StandardInput.Close();
        try
        {
            var output = await Task.WhenAll(
                    process.StandardOutput.ReadToEndAsync(),
                    process.StandardError.ReadToEndAsync()
                )
                .WaitAsync(TimeSpan.FromMinutes(4));
            await process.WaitForExitAsync();
            return (process.ExitCode, string.Concat(output).Trim());
        }
        finally
        {
            // Finding a tree reads every process's start time, which Wine cannot give for one that is ending.
            if (!process.HasExited)
            {
                process.Kill(entireProcessTree: true);
            }
        }
    }

    /// <summary>Skips the test on a machine that lacks a program, except in CI, which installs it.</summary>
    public static void Require(string program)
    {
        if (
            !Environment
                .GetEnvironmentVariable("PATH")
                .Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Join(folder, program)))
        )
        {
            Environment.GetEnvironmentVariable("CI").ShouldBeNull($"CI must have {program}");
            Assert.Inconclusive($"This test needs {program}.");
        }
    }

    /// <summary>Skips the test where a child cannot have mounts of its own.</summary>
    public static async Task RequireMounts()
    {
        Require("unshare");
        if ((await Run(["unshare", "-m", "true"])).ExitCode != 0)
        {
            Assert.Inconclusive("This test needs the right to mount.");
        }
    }

    /// <summary>A process takes many seconds under Wine, so there only .NET 10 runs every variation of a test.</summary>
    public static void SkipVariationOnOtherWineRuns(bool isVariation)
    {
        if (isVariation && Conformance.Disk.IsWine && Environment.Version.Major != 10)
        {
            Assert.Inconclusive("Under Wine, this case runs on .NET 10.");
        }
    }

    private static string[] FindCommand()
    {
        var (probe, suffix) = (
            Path.Join(AppContext.BaseDirectory, "MockFs.Probe"),
            OperatingSystem.IsWindows() ? ".exe" : ""
        );
        var runtime = RuntimeEnvironment.GetRuntimeDirectory();
        return runtime == AppContext.BaseDirectory
            ? [probe + suffix]
            : [Path.GetFullPath($"../../../dotnet{suffix}", runtime), probe + ".dll"];
    }
}
