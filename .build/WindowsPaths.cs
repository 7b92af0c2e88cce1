using System.Text.RegularExpressions;
using static Build.Shell;

namespace Build;

/// <summary>Runs one program on Wine's disk and on Linux under WindowsPaths, and compares the answers. MOCKFS_SEQUENCES asks for more.</summary>
internal static class WindowsPaths
{
    private const string Project = "MockFs.WindowsPaths";
    private const int MostShown = 60;

    /// <summary>Where the two may differ. Each pattern is matched against "question\tWine's answer\tthe mock's answer".</summary>
    private static readonly (string Pattern, string Reason)[] Known =
    [
        (
            @"^Path\.Get(Full|Relative)Path.*'/([^/\\]|')",
            "Wine takes a path that starts with / for one of Linux's, on drive Z."
        ),
        (
            @"^Path\.Get(Full|Relative)Path.*'1:",
            "Wine takes any character before a colon for a drive, and a mock only a letter."
        ),
        (
            @"^Path\.Get(Full|Relative)Path.*'C:'",
            "Wine ends the current directory of a bare drive letter with a separator."
        ),
        (
            @"^Path\.Get(Full|Relative)Path.*\t<(//server[^\t]*//[^\t]*|//(\?/UNC/)?server[^/]*/[^/]*/?)>\t",
            "Wine keeps or adds separators at the end of a share's root, where a mock writes one or none."
        ),
        (
            @"^Path\.Get(Full|Relative)Path.*[^'/\\:.]\.\.[/\\]",
            "Of two dots at the end of a folder's name Wine drops one. Microsoft documents that only for a single dot."
        ),
        (
            @"^Path\.Get(Full|Relative)Path[^\t]*\t(Argument|Index)OutOfRange",
            "Windows' .NET fails on a few paths that start at a device or a share."
        ),
        (
            @"Q:\\.*\t(FileNotFound.*|<done>)\tDirectoryNotFound",
            "For a missing drive Wine reports a missing file. .NET's tests on Windows expect a missing directory."
        ),
        (
            @"^File\.(WriteAllText|Move|Copy).* onto .*(Hidden|ReadOnly).*\tUnauthorized[^\t]*$",
            "Wine creates over a hidden file and moves over a read-only one, which Windows' rules refuse."
        ),
        (
            @"^Directory\.Move.*80070057\t.*IOException",
            "Wine passes on Linux's error for a move of a folder into itself."
        ),
        (
            @"^Directory\.GetFiles.*\?\.\*\)\t<>",
            "Wine does not know the wildcards into which .NET turns ?.*"
        ),
        (
            @"(?i)^(all files|Directory\.Get|DirectoryInfo)[^\t]*\t(.*)\t\2$",
            "After a move onto a name that differs only in case, Wine keeps the old spelling."
        ),
    ];

    public static void Compare()
    {
        var folder = Directory.CreateDirectory(Path.Join(Matrix.Folder, "paths")).FullName;
        string[] arguments =
        [
            $"mockfs-{Guid.NewGuid():N}",
            Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES") ?? "3000",
        ];
        Wine.Prepared.Run(
            Matrix.Publish(Project, "net10.0", "win-x64") + ".exe",
            folder,
            [.. arguments, "wine.txt"]
        );
        Run([Matrix.Publish(Project, "net10.0", "linux-x64"), .. arguments, "mock.txt"], folder);
        Judge(
            File.ReadAllLines(Path.Join(folder, "wine.txt")),
            File.ReadAllLines(Path.Join(folder, "mock.txt"))
        );
        Tally.Pass();
    }

    private static void Judge(string[] onDisk, string[] inMock)
    {
        Require(
            onDisk.Length == inMock.Length && onDisk.Length > 0,
            "The two runs asked different questions."
        );
        var (same, reasons, unexplained) = (0, new List<string>(), new List<string>());

        // After a difference the two trees may differ, so the rest of that sequence says nothing.
        var ended = new HashSet<string>();
        foreach (
            var (wine, mock) in onDisk.Zip(inMock, (one, other) =>
                (one.Split('\t'), other.Split('\t'))
            )
        )
        {
            if (ended.Contains(wine[0]))
            {
                continue;
            }

            if (wine.SequenceEqual(mock))
            {
                same++;
                continue;
            }

            ended.Add(wine[0]);
            var difference = $"{wine[1]}\t{wine[2]}\t{mock[2]}";
            var reason = Array
                .Find(Known, known => Regex.IsMatch(difference, known.Pattern))
                .Reason;
            (reason is null ? unexplained : reasons).Add(reason ?? difference);
        }

        Console.WriteLine($"{same} answers agree.");
        foreach (var (reason, count) in reasons.CountBy(reason => reason))
        {
            Console.WriteLine($"{count} differ: {reason}");
        }

        Require(
            unexplained.Count == 0,
            $"{unexplained.Count} differ for no known reason (Wine's answer, then the mock's):\n{string.Join('\n', unexplained.Take(MostShown))}"
        );
    }
}
