using System.Diagnostics;

[assembly: Parallelize(Workers = 4, Scope = ExecutionScope.MethodLevel)]

namespace NativeLibraries;

/// <summary>A new temp folder, which no test deletes: that is left to MockFs.</summary>
public abstract class InTempFolder
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("scratch-").FullName;

    protected string this[string name] => Path.GetFullPath(name, Folder);

    /// <summary>A path directly in the temp directory.</summary>
    protected static string Loose(string extension) =>
        Path.Join(Path.GetTempPath(), $"scratch-{Guid.NewGuid():N}{extension}");

    protected static void CopyFolder(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var file in Directory.GetFiles(from))
        {
            File.Copy(file, Path.Join(to, Path.GetFileName(file)));
        }
    }

    protected string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
            }
        );
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        process.ExitCode.ShouldBe(0, output);
        return output.Trim();
    }
}
