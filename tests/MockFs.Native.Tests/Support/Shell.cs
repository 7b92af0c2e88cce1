using System.Diagnostics;

namespace MockFs.Tests.Support;

/// <summary>A Unix shell that lives long, and is told each command later.</summary>
internal sealed class Shell : IDisposable
{
    private const string Done = "done with ";

    private readonly Process process = Process.Start(
        new ProcessStartInfo("sh") { RedirectStandardInput = true, RedirectStandardOutput = true }
    );

    /// <summary>Returns what it has printed, and its exit code.</summary>
    public string Run(string command)
    {
        process.StandardInput.WriteLine(
            $"( {command} ) 2>/dev/null </dev/null; printf '\\n{Done}%s\\n' $?"
        );
        var lines = new List<string>();
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.StartsWith(Done, StringComparison.Ordinal))
            {
                return $"{string.Join('\n', lines).Trim()}:{line[Done.Length..]}";
            }

            lines.Add(line);
        }

        throw new IOException("The shell has ended.");
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
