using System.ComponentModel;
using System.Diagnostics;

namespace MockFs.PowerCuts;

/// <param name="Name">Its name for <c>mkfs</c> and <c>mount</c>.</param>
/// <param name="Megabytes">The size of an image.</param>
/// <param name="Format">The options of <c>mkfs</c>.</param>
/// <param name="Options">Those of <c>mount</c>.</param>
internal sealed record FileSystem(string Name, int Megabytes, string Format, string Options)
{
    public static FileSystem[] All =>
        [
            new("ext4", 32, "-q -b 4096 -E lazy_itable_init=0,lazy_journal_init=0", "loop"),
            new("xfs", 300, "-q", "loop,nouuid"),
        ];
}

/// <summary>A file system in a file, mounted through a loop device. A copy of the file is what a power cut would leave.</summary>
internal sealed class Image : IDisposable
{
    private readonly string file;
    private readonly string counters;

    public Image(FileSystem fileSystem, string home)
    {
        FileSystem = fileSystem;
        var folder = Directory
            .CreateDirectory(Path.Join(home, Guid.NewGuid().ToString("N")))
            .FullName;
        file = Path.Join(folder, "image");
        Root = Directory.CreateDirectory(Path.Join(folder, "mounted")).FullName;
        Directory.CreateDirectory($"{Root}.copy");
        Run("truncate", "-s", $"{fileSystem.Megabytes}M", file);
        Run($"mkfs.{fileSystem.Name}", [.. fileSystem.Format.Split(' '), file]);
        Run("mount", "-t", fileSystem.Name, "-o", fileSystem.Options, file, Root);
        var device = Path.GetFileName(Run("findmnt", "-n", "-o", "SOURCE", Root).Trim());
        counters = $"/sys/block/{device}/stat";
    }

    public FileSystem FileSystem { get; }

    public string Root { get; }

    /// <summary>Why this machine cannot mount an image, or null if it can.</summary>
    public static string FindObstacle(FileSystem fileSystem, string home)
    {
        if (!OperatingSystem.IsLinux() || !Environment.IsPrivilegedProcess)
        {
            return "mounting an image needs root, on Linux.";
        }

        try
        {
            new Image(fileSystem, home).Dispose();
            return null;
        }
        catch (Exception exception) when (exception is IOException or Win32Exception)
        {
            return exception.Message;
        }
    }

    public static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = "/",
        };
        using var process = Process.Start(start);
        var (output, error) = (
            process.StandardOutput.ReadToEnd(),
            process.StandardError.ReadToEnd()
        );
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new IOException($"{program} failed: {error.Trim()}");
    }

    /// <summary>What a folder would hold after a power cut now, and the recovery at the next mount.</summary>
    public Folder Cut(string folder)
    {
        // A copy during which the device wrote would be of no single moment.
        string before;
        do
        {
            before = File.ReadAllText(counters);
            Run("cp", "--sparse=always", file, $"{file}.copy");
        } while (before != File.ReadAllText(counters) || IsBusy(before));

        Run(
            "mount",
            "-t",
            FileSystem.Name,
            "-o",
            FileSystem.Options,
            $"{file}.copy",
            $"{Root}.copy"
        );
        try
        {
            return Folder.Read(Path.Join($"{Root}.copy", folder));
        }
        finally
        {
            Run("umount", $"{Root}.copy");
            File.Delete($"{file}.copy");
        }
    }

    public void Dispose() => Run("umount", Root);

    /// <summary>The ninth counter is of the requests in flight.</summary>
    private static bool IsBusy(string counters) =>
        counters.Split(' ', StringSplitOptions.RemoveEmptyEntries)[8] != "0";
}
