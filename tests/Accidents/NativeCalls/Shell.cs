using System.Diagnostics;

namespace Accidents;

/// <summary>A process that lives long, and answers each line that it is told with lines that end in a mark.</summary>
internal sealed class Shell : IDisposable
{
    public const string Done = "done with ";

    private readonly Process process;

    private Shell(ProcessStartInfo start)
    {
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        process = Process.Start(start);
    }

    /// <summary>A person at a terminal, of whom MockFs knows nothing.</summary>
    public static Shell OfUser() => Mock.Bypass(() => new Shell(new("sh")));

    /// <summary>A child of the test's, which is given no path.</summary>
    public static Shell OfTest() => new(new("sh"));

    public static Shell Of(ProcessStartInfo start) => new(start);

    /// <summary>Runs a shell's command that must succeed, and returns its output.</summary>
    public string Do(string command)
    {
        var (code, output) = Try(command);
        code.ShouldBe(0, $"{command}: {output}");
        return output;
    }

    public (int ExitCode, string Output) Try(string command) =>
        Tell($"( {command} ) 2>&1 </dev/null; printf '\\n{Done}%s\\n' $?");

    public (int Code, string Output) Tell(string line)
    {
        process.StandardInput.WriteLine(line);
        List<string> lines = [];
        while (process.StandardOutput.ReadLine() is { } answer)
        {
            if (answer.StartsWith(Done, StringComparison.Ordinal))
            {
                return (int.Parse(answer[Done.Length..]), string.Join('\n', lines).Trim());
            }

            lines.Add(answer);
        }

        throw new IOException($"It has ended at '{line}'. {string.Join('\n', lines)}");
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
