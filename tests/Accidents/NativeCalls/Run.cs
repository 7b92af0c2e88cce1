using System.Diagnostics;

namespace Accidents;

/// <summary>Another run of this program, for the cases that need several. Its temp and starting directories are in the case's folder.</summary>
internal static class Run
{
    public static string Temp => Real.PathOf("tmp");

    /// <summary>Unlike the case's own folder, it is not the home, so MockFs.Native may write there.</summary>
    public static string Start => Real.PathOf("project");

    /// <param name="step">A method with a <see cref="CaseAttribute"/>.</param>
    /// <param name="mode">Its <c>MockFsDisk</c>.</param>
    public static ProcessStartInfo Of(Action step, string mode = "Overlay")
    {
        Directory.CreateDirectory(Temp);
        Directory.CreateDirectory(Start);
        return new(Environment.ProcessPath, [typeof(Run).Assembly.Location, step.Method.Name])
        {
            WorkingDirectory = Start,
            Environment =
            {
                ["MOCKFS_DISK"] = mode,
                ["TMPDIR"] = Temp,
                ["DOTNET_EnableDiagnostics"] = "0",
            },
        };
    }

    /// <summary>Returns its exit code and all its output.</summary>
    public static (int ExitCode, string Output) ToEnd(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start);
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd() + error.Result;
        process.WaitForExit();
        return (process.ExitCode, output);
    }

    public static string Passing(Action step, string mode = "Overlay") => Passing(Of(step, mode));

    public static string Passing(ProcessStartInfo start)
    {
        var (exitCode, output) = ToEnd(start);
        exitCode.ShouldBe(0, output);
        return output;
    }

    public static void Killed(Action step, string mode = "Overlay")
    {
        const int BySigkill = 128 + 9;
        var (exitCode, output) = ToEnd(Of(step, mode));
        exitCode.ShouldBe(BySigkill, output);
    }

    public static void Die()
    {
        Process.GetCurrentProcess().Kill();
        Thread.Sleep(Timeout.Infinite);
    }

    [Case]
    public static void Does_nothing() { }

    /// <summary>A child of the test's, run to its end.</summary>
    public static (int ExitCode, string Output) Child(string command, string directory = "") =>
        ToEnd(new("sh", ["-c", command]) { WorkingDirectory = directory });
}
