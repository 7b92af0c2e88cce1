using System.Xml.Linq;
using static Build.Shell;

namespace Build;

/// <summary>tests/Accidents/MSTestProject: what only looks like a tool changes nothing real, and every true tool keeps its files.</summary>
internal sealed class ToolChecks(Accidents accidents)
{
    private const int TestCount = 15;

    private static readonly string[] Reports =
    [
        "report.trx",
        "junit.xml",
        "own-start.txt",
        "own-end.txt",
    ];

    private static readonly string[] ReportsElsewhere =
    [
        "github.md",
        "acme.log",
        "acme.txt",
        "kit.txt",
    ];

    private string Program => accidents.Program("MSTestProject");

    public void Run()
    {
        foreach (var mode in new[] { "Overlay", "Guarded" })
        {
            // With tiering off, all code is optimised from its first call.
            foreach (var tiering in new[] { "1", "0" })
            {
                CheckPlatform(mode, tiering);
            }

            CheckVSTest(mode, tiering: mode == "Overlay" ? "0" : "1");
        }

        accidents.Check(
            "Coverlet keeps its report under Microsoft.Testing.Platform",
            CheckCoverlet
        );
    }

    private static void RequireReport(string folder, string name)
    {
        var files = Directory.GetFiles(folder, name, SearchOption.AllDirectories);
        Require(
            files.Any(file => new FileInfo(file).Length > 0),
            $"There is no {name} in {folder}."
        );
    }

    private static void RequireCoverage(string results)
    {
        var reports = Directory.GetFiles(results, "*cobertura*.xml", SearchOption.AllDirectories);
        Require(
            reports.Any(report => (int?)XElement.Load(report).Attribute("lines-covered") > 0),
            $"No covered lines are reported in {results}."
        );
    }

    private void CheckPlatform(string mode, string tiering)
    {
        const string Options =
            "--no-ansi --diagnostic --report-github --report-trx --report-trx-filename report.trx "
            + "--report-spekt-junit --report-spekt-junit-filename junit.xml "
            + "--coverage --coverage-output-format cobertura";
        string[] command = ["dotnet", Program, .. Options.Split(' ')];
        var run = new Lazy<Outcome>(() => RunSuite(mode, tiering, command));
        var setting = $"({mode}, tiering {tiering})";
        accidents.Check($"Lookalikes change nothing real {setting}", () =>
            run.Value.RequireNoChange()
        );
        accidents.Check($"Every reporter keeps its files {setting}", () =>
        {
            foreach (var report in Reports)
            {
                RequireReport(run.Value.Results, report);
            }

            foreach (var report in ReportsElsewhere)
            {
                RequireReport(run.Value.Elsewhere, report);
            }

            RequireCoverage(run.Value.Results);
            var scratch = Directory.GetFiles(
                run.Value.Results,
                "trx-stream-*",
                SearchOption.AllDirectories
            );
            Require(scratch.Length == 0, "The TRX reporter could not delete its scratch file.");
        });
    }

    private void CheckVSTest(string mode, string tiering) =>
        accidents.Check(
            $"Lookalikes change nothing real under VSTest, and it keeps its files ({mode})",
            () =>
            {
                var collector = Directory
                    .GetDirectories($"{Packages.Cache}/coverlet.collector")
                    .Max();
                var logs = accidents.NewFolder();
                string[] command =
                [
                    "dotnet",
                    "test",
                    Program,
                    $"--diag:{logs}/log.txt",
                    "--logger:trx",
                    "--collect:XPlat Code Coverage;Include=[Verify]*",
                    $"--test-adapter-path:{collector}/build/net10.0",
                ];
                var run = RunSuite(mode, tiering, command);
                run.RequireNoChange();
                RequireReport(run.Results, "*.trx");
                RequireReport(logs, "log.host.*");
                RequireCoverage(run.Results);
            }
        );

    private void CheckCoverlet()
    {
        var run = RunSuite(
            "Guarded",
            "1",
            ["dotnet", Program, "--coverlet", "--coverlet-include", "[Verify]*"]
        );
        run.RequireNoChange();
        RequireCoverage(run.Results);
    }

    private Outcome RunSuite(string mode, string tiering, string[] command)
    {
        var (kept, results, elsewhere) = (
            accidents.NewFolder(),
            accidents.NewFolder(),
            accidents.NewFolder()
        );
        for (var index = 0; index < TestCount; index++)
        {
            Projects.Write($"{kept}/keep-{index}/file", "real");
        }

        var trace = $"{results}.trace";
        Dictionary<string, string> environment = new()
        {
            ["MOCKFS_DISK"] = mode,
            ["DOTNET_TieredCompilation"] = tiering,
            ["ACCIDENT_FOLDER"] = kept,
            ["ACCIDENT_RESULTS"] = results,
            ["ACCIDENT_REPORTS"] = elsewhere,
            ["GITHUB_ACTIONS"] = "true",
            ["GITHUB_STEP_SUMMARY"] = $"{elsewhere}/github.md",
            ["TESTINGPLATFORM_TELEMETRY_OPTOUT"] = "1",
            ["TMPDIR"] = accidents.NewFolder(),
        };
        var (_, output) = Attempt(
            Trace.Into(trace, [.. command, "--results-directory", results]),
            environment: environment
        );
        return new(output, Trace.Changes(trace), kept, results, elsewhere);
    }

    /// <param name="Output">What the runner printed.</param>
    /// <param name="Changes">Every real change, the runner's own too.</param>
    /// <param name="Kept">The folder that the tests try to change.</param>
    /// <param name="Results">The runner's results directory.</param>
    /// <param name="Elsewhere">Where the reporters write that do not use that.</param>
    private sealed record Outcome(
        string Output,
        List<string> Changes,
        string Kept,
        string Results,
        string Elsewhere
    )
    {
        public void RequireNoChange()
        {
            var stray = Changes.FindAll(call =>
                call.Contains($"{Kept}/") || call.Contains("saved-by-a-test")
            );
            Require(
                Changes.Exists(call => call.Contains(Results)),
                "The trace does not show the reports."
            );
            Require(
                stray.Count == 0,
                $"The suite changed the real disk:\n{string.Join('\n', stray)}"
            );
            Require(Tally.Read(Output) == (TestCount, 0), $"Not every test passed:\n{Output}");
        }
    }
}
