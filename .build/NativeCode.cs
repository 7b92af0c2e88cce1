using System.Xml.Linq;
using static Build.Shell;

namespace Build;

/// <summary>Runs other people's native libraries with MockFs.Native, from the packages, and that package's own tests on other runtimes.</summary>
internal sealed class NativeCode
{
    private const string Libraries = "NativeLibraries";
    private const string OwnTests = "MockFs.Native.Tests";

    private static readonly string[] Plain = ["--progress", "off", "--no-ansi"];

    /// <summary>Short, since the path of a socket must be.</summary>
    private readonly string home = Directory.CreateTempSubdirectory("mockfs-").FullName;
    private int folders;

    public static void Run()
    {
        Require(Has("strace") && Has("wine"), "This verb is for Linux, and needs strace and wine.");
        Packages.Pack();
        var checks = new NativeCode();
        checks.CheckBesideCoverage();
        string[] frameworks = ["net8.0", "net11.0", "net10.0"];
        var programs = frameworks
            .Select(framework => Matrix.Publish(Libraries, framework, "linux-x64"))
            .ToList();
        programs.ForEach(checks.CheckLibraries);
        checks.CheckNoWriteWithoutNeed(programs[^1]);
        checks.CheckKill(programs[^1]);
        checks.CheckSpecial(programs[^1], "LuceneCrashTests", "Overlay", []);
        checks.CheckSpecial(programs[^1], "Is_guarded", "Guarded", []);
        checks.CheckSpecial(
            programs[^1],
            "Keeps_what_it_saves",
            "Overlay",
            ["scratch-results", "scratch-results/childs", "scratch-results/kept"]
        );
        checks.CheckSpecial(programs[^1], "Starts_a_child_by_itself", "Overlay", []);
        checks.CheckSpecial(programs[1], "Cannot_confine", "Overlay", []);
        CheckUnderWine();
        RunOwnTestsElsewhere();
        Directory.Delete(checks.home, recursive: true);
    }

    private static void CheckUnderWine()
    {
        Wine.Prepared.Test(
            Matrix.Publish(Libraries, "net10.0", "win-x64") + ".exe",
            ["--filter", "TestCategory=Wine"]
        );
        var left = Directory
            .GetDirectories(Path.Join(Matrix.Folder, "wine/drive_c/users"))
            .Select(user => Path.Join(user, "Temp"))
            .Where(Directory.Exists)
            .ToList();
        Require(left.Count > 0, "Wine's temp directory was not found.");
        left = [.. left.SelectMany(temp => Directory.GetFileSystemEntries(temp, "scratch-*"))];
        Require(left.Count == 0, $"Under Wine, these were left:\n{string.Join('\n', left)}");
    }

    private static void RunOwnTestsElsewhere()
    {
        foreach (var framework in new[] { "net8.0", "net11.0" })
        {
            RunTests(
                Tests.HeldToPermissions([
                    Matrix.Publish(OwnTests, framework, "linux-x64"),
                    .. Plain,
                ])
            );
        }

        Wine.Prepared.Test(Matrix.Publish(OwnTests, "net10.0", "win-x64") + ".exe", []);
        var arm = Matrix.Publish(
            OwnTests,
            "net10.0",
            "linux-arm64",
            "-p:InvariantGlobalization=true"
        );
        RunTests(
            [
                "qemu-aarch64-static",
                "-L",
                "/usr/aarch64-linux-gnu",
                arm,
                .. Plain,
                "--filter",
                "TestCategory=Hooks",
            ],
            environment: new()
            {
                ["DOTNET_EnableWriteXorExecute"] = "0",
                ["MOCKFS_COMPILER"] = "aarch64-linux-gnu-g++",
            }
        );
    }

    /// <summary>The runtime and the coverage tools leave things of their own.</summary>
    private static void RequireOnly(string temp, params string[] expected)
    {
        var left = Directory
            .GetFileSystemEntries(temp, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(temp, path))
            .Where(name =>
                name.StartsWith("scratch-", StringComparison.Ordinal)
                || name.StartsWith("mockfs-", StringComparison.Ordinal)
                || name.Contains("NuGet")
            )
            .Order(StringComparer.Ordinal)
            .ToList();
        Require(
            left.SequenceEqual(expected),
            $"The temp directory holds:\n{string.Join('\n', left)}"
        );
    }

    private string NewFolder() => Directory.CreateDirectory($"{home}/{++folders}").FullName;

    private void CheckLibraries(string program)
    {
        var (temp, report) = (NewFolder(), $"{NewFolder()}/report.txt");
        RunTests(
            [program, .. Plain, "--filter", "TestCategory=Usual"],
            NewFolder(),
            new() { ["TMPDIR"] = temp, ["MOCKFS_REPORT"] = report }
        );
        Require(Directory.GetFileSystemEntries(temp).Length == 0, $"{temp} is not empty.");

        // Each library needs a run with no child, which would hand everything over for it.
        RunTests(
            [program, .. Plain, "--filter", "LibraryTests"],
            NewFolder(),
            new() { ["TMPDIR"] = temp, ["MOCKFS_REPORT"] = report }
        );
        Require(Directory.GetFileSystemEntries(temp).Length == 0, $"{temp} is not empty.");
        var text = File.ReadAllText(report);
        foreach (
            var library in new[]
            {
                "libgit2",
                "libSkiaSharp",
                "libduckdb",
                "librocksdb",
                "SQLite.Interop",
                "Magick.Native",
                "ParquetSharp",
            }
        )
        {
            Require(
                text.Contains($"(for {library}"),
                $"The report has nothing for {library}:\n{text}"
            );
        }
    }

    /// <summary>VSTest also kills its host as soon as the run is over.</summary>
    private void CheckBesideCoverage()
    {
        var output = Path.Join(Matrix.Folder, Libraries);
        Dotnet(
            "build",
            $"tests/{Libraries}",
            "-c",
            "Release",
            "-v",
            "q",
            "-r",
            "linux-x64",
            "-o",
            output
        );
        Dotnet("format", "style", $"tests/{Libraries}", "--verify-no-changes", "--no-restore");
        string[][] collectors =
        [
            [
                "Code Coverage;Format=cobertura",
                "--test-adapter-path",
                Newest("microsoft.codecoverage"),
            ],
            [
                "XPlat Code Coverage;IncludeTestAssembly=true",
                "--test-adapter-path",
                Newest("coverlet.collector"),
            ],
        ];
        foreach (var collector in collectors)
        {
            var (temp, results) = (NewFolder(), NewFolder());
            RunTests(
                [
                    "dotnet",
                    "test",
                    $"{output}/{Libraries}.dll",
                    "--filter",
                    "TestCategory=Usual",
                    "--results-directory",
                    results,
                    "--collect",
                    .. collector,
                ],
                environment: new() { ["TMPDIR"] = temp }
            );
            RequireOnly(temp);
            var reports = Directory.GetFiles(
                results,
                "*cobertura.xml",
                SearchOption.AllDirectories
            );
            Require(
                reports.Any(file => (int?)XElement.Load(file).Attribute("lines-covered") > 0),
                $"{collector[0]} has covered nothing."
            );
        }

        static string Newest(string package) =>
            Directory
                .GetDirectories(
                    Path.Join(
                        Directory.GetDirectories(Path.Join(Packages.Cache, package)).Max(),
                        "build"
                    ),
                    "net*"
                )
                .Max()!;
    }

    private void CheckNoWriteWithoutNeed(string program)
    {
        var (temp, trace) = (NewFolder(), $"{NewFolder()}/trace");
        RunTests(
            Trace.Into(trace, [program, .. Plain, "--filter", "TestCategory=Managed"]),
            NewFolder(),
            new() { ["TMPDIR"] = temp }
        );
        var changes = Trace.Changes(trace);
        var stray = changes.FindAll(call =>
            call.Contains("scratch-") || call.Contains("mockfs-handed") || call.Contains("NuGet")
        );
        Require(
            changes.Count > 0 && stray.Count == 0,
            $"With no child and no native library, the disk was changed:\n{string.Join('\n', stray)}"
        );
    }

    /// <summary>Between the kill and the next run, one folder gets a link, and another's name goes to a real one. Both stay whole.</summary>
    private void CheckKill(string program)
    {
        var (temp, precious) = (NewFolder(), NewFolder());
        File.WriteAllText($"{precious}/file", "real");
        RunToFail([program, .. Plain, "--filter", "Is_killed"], new() { ["TMPDIR"] = temp });
        Require(File.Exists($"{temp}/scratch-plain/deep/file"), "The killed run left nothing.");
        Directory.CreateSymbolicLink($"{temp}/scratch-linked/link", precious);
        Directory.Delete($"{temp}/scratch-replaced", recursive: true);
        Projects.Write($"{temp}/scratch-replaced/file", "real");

        RunTests(
            [program, .. Plain, "--filter", "TestCategory=Managed"],
            NewFolder(),
            new() { ["TMPDIR"] = temp }
        );

        RequireOnly(
            temp,
            "scratch-linked",
            "scratch-linked/deep",
            "scratch-linked/deep/file",
            "scratch-linked/link",
            "scratch-linked/link/file",
            "scratch-replaced",
            "scratch-replaced/file"
        );
    }

    private void CheckSpecial(string program, string test, string mode, string[] left)
    {
        var temp = NewFolder();
        RunTests(
            [program, .. Plain, "--filter", test],
            NewFolder(),
            new() { ["TMPDIR"] = temp, ["MOCKFS_DISK"] = mode }
        );
        RequireOnly(temp, left);
    }
}
