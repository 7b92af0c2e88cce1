using System.Xml.Linq;
using static Build.Shell;

namespace Build;

/// <summary>Runs a copy of tests/ExistingSuites from the packages, with the disk overlaid and guarded.</summary>
internal sealed class ExistingSuites
{
    private static readonly string[] Writers =
    [
        "constructor",
        "static test",
        "fixture",
        "old thread",
        "exit handler",
    ];
    private static readonly string[] XunitReports = ["trx", "xml", "ctrf", "html", "junit"];

    private readonly string home = Path.GetFullPath($"artifacts/suites/{Guid.NewGuid():N}");

    /// <summary>Short, since the path of a runner's socket must be.</summary>
    private readonly string temp = Directory.CreateTempSubdirectory("mockfs-").FullName;

    public static void Run()
    {
        Packages.Pack();
        var suites = new ExistingSuites();
        suites.Build();
        suites.RunSuites();
        suites.RunLibraries();
        Directory.Delete(suites.home, recursive: true);
        Directory.Delete(suites.temp, recursive: true);
    }

    private void Build()
    {
        Projects.Copy("tests/ExistingSuites", home);

        Dotnet("build", $"{home}/Suites.slnx");
        Dotnet("format", "style", $"{home}/Suites.slnx", "--verify-no-changes", "--no-restore");
        foreach (
            var (setting, code) in new[]
            {
                ("MockFsDisk=Memory", "MOCKFS101"),
                ("MockFsPatchAtStartup=false", "MOCKFS102"),
            }
        )
        {
            Require(
                RunToFail(
                        ["dotnet", "msbuild", $"{home}/TUnit", "-t:MockFsSetDisk", $"-p:{setting}"],
                        []
                    )
                    .Contains(code),
                $"{setting} was not the build error {code}."
            );
        }
    }

    private void RunSuites()
    {
        var collector = Path.GetFullPath(
            Path.Join(
                Directory.GetDirectories("artifacts/samples/cache/microsoft.codecoverage").Max(),
                "build",
                "netstandard2.0"
            )
        );
        foreach (var suite in new[] { "MSTest", "NUnit", "Xunit", "XunitV2" })
        {
            Check(suite, isGuardedToo: suite == "XunitV2", results =>
                [
                    "dotnet",
                    "test",
                    Program(suite),
                    "--logger",
                    "trx",
                    "--collect",
                    "Code Coverage;Format=cobertura",
                    "--test-adapter-path",
                    collector,
                    "--results-directory",
                    results,
                ]
            );
        }

        foreach (var suite in new[] { "MSTest", "NUnit", "TUnit" })
        {
            Check(suite, isGuardedToo: true, results =>
                [
                    "dotnet",
                    Program(suite),
                    "--report-trx",
                    "--coverage",
                    "--coverage-output-format",
                    "cobertura",
                    "--results-directory",
                    results,
                ]
            );
        }

        Check(
            "Xunit",
            isGuardedToo: true,
            results =>
                [
                    "dotnet",
                    Program("Xunit"),
                    .. XunitReports.SelectMany(kind =>
                        new[] { $"-{kind}", $"{results}/report.{kind}" }
                    ),
                ],
            hasCoverage: false
        );
    }

    private void Check(
        string suite,
        bool isGuardedToo,
        Func<string, string[]> command,
        bool hasCoverage = true
    )
    {
        var (results, environment) = NewRun("");
        var trace = $"{results}.trace";
        Shell.Run(
            Has("strace") ? Trace.Into(trace, command(results)) : command(results),
            environment: environment
        );
        CheckLog(environment, "written");
        CheckOwnReport(suite, environment, "Overlay");
        CheckReports(suite, results, hasCoverage);
        if (Has("strace"))
        {
            // The runners keep sockets and scratch files in the temp directory, which is the run's own.
            var changes = Trace.Changes(trace);
            var stray = changes.FindAll(call =>
                (
                    call.Contains("scratch-")
                    && !call.Contains("mockfs-attachment-")
                    && !call.Contains(results)
                ) || !IsTheRunners(call)
            );
            Require(
                changes.Exists(call => call.Contains("exit handler")) && stray.Count == 0,
                $"The {suite} suite changed the real disk:\n{string.Join('\n', stray.Take(20))}"
            );
        }

        if (isGuardedToo)
        {
            (results, environment) = NewRun("Guarded");
            RunToFail(command(results), environment);
            CheckLog(environment, "RealDiskException");
            CheckOwnReport(suite, environment, "Guarded");
            Require(
                Directory.GetFiles(results, "*.trx").Length > 0,
                $"The guarded {suite} suite wrote no report."
            );
        }

        Tally.Pass();
    }

    /// <summary>The coverage tool rewrites the measured assemblies where they are.</summary>
    private bool IsTheRunners(string call) =>
        !call.Contains("\"/")
        || new[]
        {
            $"{home}/runs/",
            $"{home}/log/",
            temp,
            "/bin/Debug/",
            "\"/dev/",
            "\"/proc/",
            "\"/tmp/.dotnet",
            "/.dotnet/",
        }.Any(call.Contains);

    private static void CheckLog(Dictionary<string, string> environment, string expected)
    {
        foreach (var writer in Writers)
        {
            var file = Path.Join(environment["SUITE_LOG"], writer);
            Require(
                File.Exists(file) && File.ReadAllText(file) == expected,
                $"The {writer}'s write did not end as '{expected}'. See {file}."
            );
        }
    }

    private static void CheckOwnReport(
        string suite,
        Dictionary<string, string> environment,
        string mode
    )
    {
        var file = environment["MOCKFS_REPORT"];
        var report = File.Exists(file) ? File.ReadAllText(file) : "";
        Require(
            report.Contains($"with MockFsDisk={mode}") && report.Contains("scratch-"),
            $"MockFs's report does not have the files of the {suite} suite:\n{report}"
        );
    }

    private static void CheckReports(string suite, string results, bool hasCoverage)
    {
        var files = Directory.GetFiles(results, "*", SearchOption.AllDirectories);
        var kinds = hasCoverage ? ["trx"] : XunitReports;
        Require(
            kinds.All(kind =>
                files.Any(file =>
                    file.EndsWith(kind, StringComparison.Ordinal) && new FileInfo(file).Length > 0
                )
            ),
            $"A report is missing from {results}."
        );
        Require(
            !hasCoverage
                || files.Any(file =>
                    file.EndsWith(".cobertura.xml", StringComparison.Ordinal)
                    && (int?)XElement.Load(file).Attribute("lines-covered") > 0
                ),
            $"No covered lines are reported in {results}."
        );
        Require(
            suite is not ("MSTest" or "NUnit")
                || files.Any(file =>
                    file.EndsWith(".txt", StringComparison.Ordinal)
                    && File.ReadAllText(file) == "attached text"
                ),
            $"The attachment is missing from {results}."
        );
    }

    private void RunLibraries()
    {
        foreach (
            var (mock, disk) in new[]
            {
                ("empty", "Real"),
                ("overlay", "Real"),
                ("none", "Overlay"),
                ("none", "Guarded"),
            }
        )
        {
            var (_, environment) = NewRun(disk);
            (
                environment["SUITE_MOCK"],
                environment["SUITE_VALUE"],
                environment["DiffEngine_Disabled"]
            ) = (mock, "changed", "true");
            var output = RunToFail(
                [
                    "dotnet",
                    "test",
                    Program("Libraries"),
                    Program("Shouldly"),
                    "--filter",
                    "SnapshotTests",
                ],
                environment
            );
            var received = Directory
                .GetFiles(home, "SnapshotTests.*", SearchOption.AllDirectories)
                .Where(file => file.Contains(".received.") || file.Contains("__mismatch__"))
                .ToList();
            Require(
                Tally.Read(output) == (0, 4)
                    && received.Count(file => File.ReadAllText(file).Trim() == "changed") == 4,
                $"With the mock '{mock}' and the disk {disk}, not every changed snapshot failed and left its file:\n{string.Join('\n', received)}\n{output}"
            );

            received.ForEach(File.Delete);
            environment["SUITE_VALUE"] = "approved";
            RunTests(
                ["dotnet", "test", Program("Libraries"), Program("Shouldly")],
                environment: environment
            );
        }
    }

    private (string Results, Dictionary<string, string> Environment) NewRun(string disk)
    {
        var name = Guid.NewGuid().ToString("N")[..8];
        return (
            Directory.CreateDirectory($"{home}/runs/{name}").FullName,
            new()
            {
                ["MOCKFS_DISK"] = disk,
                ["SUITE_LOG"] = Directory.CreateDirectory($"{home}/log/{name}").FullName,
                ["MOCKFS_REPORT"] = $"{home}/log/{name}/report.txt",
                ["TMPDIR"] = temp,

                // VSTest would give an exit handler only a tenth of a second.
                ["VSTEST_TESTHOST_SHUTDOWN_TIMEOUT"] = "30000",
            }
        );
    }

    private string Program(string suite) =>
        $"{home}/{suite}/bin/Debug/net10.0/Existing.{suite}.dll";
}
