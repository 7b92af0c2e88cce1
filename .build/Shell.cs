using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Build;

internal sealed class BuildException(string message) : Exception(message);

/// <summary>Runs programs, shows their output, and counts the tests that they report.</summary>
internal static class Shell
{
    public static string Dotnet(params string[] arguments) => Run(["dotnet", .. arguments]);

    /// <summary>Returns the output, or throws if the program fails.</summary>
    public static string Run(
        string[] command,
        string? directory = null,
        Dictionary<string, string>? environment = null
    )
    {
        var (exitCode, output) = Execute(command, directory, environment, Console.Out);
        Tally.Count(output);
        return exitCode == 0
            ? output
            : throw new BuildException(
                $"'{string.Join(' ', command)}' failed with exit code {exitCode}."
            );
    }

    /// <summary>Returns the output of a program that is meant to fail, and neither shows nor counts it.</summary>
    public static string RunToFail(string[] command, Dictionary<string, string> environment)
    {
        var (exitCode, output) = Attempt(command, environment: environment);
        return exitCode != 0
            ? output
            : throw new BuildException(
                $"'{string.Join(' ', command)}' should have failed:\n{output}"
            );
    }

    /// <summary>As <see cref="Run"/>, but shows the output only in a failure, and does not count it.</summary>
    public static string RunQuietly(
        string[] command,
        string directory,
        Dictionary<string, string> environment
    )
    {
        var (exitCode, output) = Attempt(command, directory, environment);
        return exitCode == 0
            ? output
            : throw new BuildException($"It ended with exit code {exitCode}:\n{output}");
    }

    /// <summary>Runs a program that may succeed or fail, and neither shows nor counts its output.</summary>
    public static (int ExitCode, string Output) Attempt(
        string[] command,
        string? directory = null,
        Dictionary<string, string>? environment = null
    ) => Execute(command, directory, environment, TextWriter.Null);

    /// <summary>As <see cref="Run"/>, for a command that must run at least one test.</summary>
    public static string RunTests(
        string[] command,
        string? directory = null,
        Dictionary<string, string>? environment = null
    )
    {
        var output = Run(command, directory, environment);
        return Tally.Read(output).Passed > 0
            ? output
            : throw new BuildException($"'{string.Join(' ', command)}' ran no tests.");
    }

    public static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new BuildException(problem);
        }
    }

    public static bool Has(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Join(folder, program)));

    private static (int ExitCode, string Output) Execute(
        string[] command,
        string? directory,
        Dictionary<string, string>? environment,
        TextWriter echo
    )
    {
        Console.WriteLine($"> {string.Join(' ', command)}");
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            StandardOutputEncoding = Encoding.UTF8,
        };

        // A build node that outlived its command would hold the output pipe open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        using var process = Start(start);
        var output = new StringBuilder();
        while (process.StandardOutput.ReadLine() is { } line)
        {
            echo.WriteLine(line);
            output.AppendLine(line);
        }

        process.WaitForExit();
        return (process.ExitCode, output.ToString());
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception exception)
        {
            throw new BuildException(
                $"This verb needs '{start.FileName}', which could not be started: {exception.Message}"
            );
        }
    }
}
