using System.IO.Compression;
using System.Xml.Linq;
using static Build.Shell;

namespace Build;

/// <summary>The projects of tests/Accidents in which a test asks for a mock, and must not get the disk.</summary>
internal sealed class FrameworkChecks(Accidents accidents)
{
    private static readonly string[] Failures = ["attribute", "set-up", "neighbour"];

    public void Run()
    {
        // These are the failures after which each framework runs a tear-down.
        CheckTearDown("XunitV2", "attribute", "set-up", "neighbour");
        CheckTearDown("Xunit", "attribute", "neighbour");
        CheckTearDown("NUnit", "set-up");
        CheckTearDown("TUnit", "attribute", "set-up");
        CheckAdvice("XunitV2");
        CheckAdvice("Xunit");
        CheckAsyncVoid();
        CheckHeirs();
        foreach (var mode in new[] { "Real", "Overlay" })
        {
            accidents.Check($"NUnit's adapter loads the tests into a second context ({mode})", () =>
                RequirePassed(1, ["dotnet", "test", accidents.Program("SecondContext")], mode)
            );
        }
    }

    private void CheckTearDown(string framework, params string[] expected) =>
        accidents.Check($"A tear-down after a failed set-up stays off the disk ({framework})", () =>
        {
            var folder = accidents.NewFolder();
            foreach (var failure in Failures)
            {
                Projects.Write($"{folder}/{failure}/file", "real");
            }

            var program = accidents.Program($"TearDown/{framework}");
            string[] command =
                framework == "TUnit" ? ["dotnet", program] : ["dotnet", "test", program];
            var output = RunToFail(
                command,
                new() { ["ACCIDENT_FOLDER"] = folder, ["TMPDIR"] = folder }
            );

            var lost = Failures.Where(failure => !File.Exists($"{folder}/{failure}/file")).ToList();
            var skipped = expected
                .Where(failure => !File.Exists($"{folder}/{failure}.ran"))
                .ToList();
            Require(lost.Count == 0, $"A real folder was deleted: {string.Join(", ", lost)}.");
            Require(
                skipped.Count == 0,
                $"A tear-down did not run: {string.Join(", ", skipped)}.\n{output}"
            );
        });

    private void CheckAdvice(string framework) =>
        accidents.Check($"A guarded constructor is told of IncludeConstructor ({framework})", () =>
        {
            var program = accidents.Program($"TearDown/{framework}");
            var output = RunToFail(
                ["dotnet", "test", program, "--filter", "WithAGuardedConstructor"],
                new() { ["MOCKFS_DISK"] = "Guarded", ["TMPDIR"] = accidents.NewFolder() }
            );
            Require(output.Contains("IncludeConstructor = true"), output);
        });

    private void CheckAsyncVoid() =>
        accidents.Check("A guarded async void test fails (XunitV2)", () =>
        {
            var output = RunToFail(
                ["dotnet", "test", accidents.Program("TearDown/XunitV2"), "--filter", "AsyncVoid"],
                new() { ["MOCKFS_DISK"] = "Guarded", ["TMPDIR"] = accidents.NewFolder() }
            );
            Require(Tally.Read(output) == (0, 1) && output.Contains("MockFs refused"), output);
        });

    private void CheckHeirs()
    {
        string[] command = ["dotnet", accidents.Program("Heirs"), "--no-ansi"];
        accidents.Check("An MSTest class inherits its base's mock", () =>
            RequirePassed(5, command, "Real")
        );
        accidents.Check("MockFs's packages are not in the user's coverage", () =>
            CheckCoverage(command)
        );
    }

    private void CheckCoverage(string[] command)
    {
        // The tool measures every assembly whose symbols it finds.
        var symbols = Directory
            .GetFiles(accidents.PackagesUnderTest, "MockFs.MSTest.*.snupkg")
            .Single();
        using (var zip = ZipFile.OpenRead(symbols))
        {
            var beside = Path.Join(
                Path.GetDirectoryName(accidents.Program("Heirs")),
                "MockFs.MSTest.pdb"
            );
            zip.GetEntry("lib/net10.0/MockFs.MSTest.pdb")!.ExtractToFile(beside);
        }

        var report = $"{accidents.NewFolder()}/coverage.xml";
        Attempt(
            [
                .. command,
                "--coverage",
                "--coverage-output-format",
                "cobertura",
                "--coverage-output",
                report,
            ],
            environment: new() { ["TMPDIR"] = accidents.NewFolder() }
        );
        var measured = XElement
            .Load(report)
            .Descendants("package")
            .Select(package => (string)package.Attribute("name")!)
            .ToList();
        Require(
            measured.Contains("Heirs.Bases") && !measured.Contains("MockFs.MSTest"),
            $"The report covers {string.Join(", ", measured)}."
        );
    }

    private void RequirePassed(int count, string[] command, string mode)
    {
        var temp = accidents.NewFolder();
        var (_, output) = Attempt(
            command,
            environment: new() { ["MOCKFS_DISK"] = mode, ["TMPDIR"] = temp }
        );
        Require(Directory.GetFiles(temp, "saved-*").Length == 0, "A test wrote a real file.");
        Require(Tally.Read(output) == (count, 0), $"Not every test passed:\n{output}");
    }
}
