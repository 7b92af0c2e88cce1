using System.Xml.Linq;
using static Build.Shell;

namespace Build;

/// <summary>Builds samples/Frameworks from the packed packages, and runs them as users' test runners would.</summary>
internal static class Samples
{
    private const string Solution = "samples/Frameworks/Samples.slnx";

    /// <summary>samples/Frameworks/Directory.Build.props restores into this.</summary>
    private const string Cache = "artifacts/samples/cache";

    private static readonly string[] OnVSTest =
    [
        "MSTest",
        "MSTestAssembly",
        "Xunit",
        "NUnit",
        "XunitV2",
    ];
    private static readonly string[] OnTestingPlatform =
    [
        "MSTest",
        "MSTestAssembly",
        "Xunit",
        "NUnit",
        "TUnit",
    ];

    public static void Run()
    {
        Packages.Pack();
        Dotnet("build", Solution, "-c", "Release", "--force", "--no-incremental");
        Dotnet("format", "style", Solution, "--verify-no-changes", "--no-restore");
        foreach (var sample in OnVSTest.Union(OnTestingPlatform))
        {
            Require(
                File.ReadAllText(Output(sample, "runtimeconfig.json"))
                    .Contains("\"STARTUP_HOOKS\": \"MockFs"),
                $"The start-up hook did not reach the {sample} sample."
            );
            Require(
                File.ReadAllText($"samples/Frameworks/{sample}/obj/warnings.sarif")
                    .Contains("\"ruleId\": \"MOCKFS001\""),
                $"The analyzer did not reach the {sample} sample."
            );
        }

        foreach (var sample in (string[])["Xunit", "XunitV2"])
        {
            Require(
                File.ReadAllText($"samples/Frameworks/{sample}/obj/warnings.sarif")
                    .Contains("\"ruleId\": \"MOCKFS002\""),
                $"The analyzer missed the constructor in the {sample} sample."
            );
        }

        // Given an assembly, "dotnet test" always uses VSTest.
        Array.ForEach(OnVSTest, sample => RunTests(["dotnet", "test", Output(sample, "dll")]));
        Array.ForEach(OnTestingPlatform, sample =>
            RunTests(["dotnet", Output(sample, "dll"), "--no-ansi"])
        );
        Array.ForEach([.. OnVSTest.Intersect(OnTestingPlatform)], RunWithCoverage);

        // It is not in the solution, since "dotnet format" knows no F#.
        Dotnet("run", "--project", "samples/Frameworks/FSharp", "-c", "Release");
    }

    private static void RunWithCoverage(string sample)
    {
        var results = Path.GetFullPath($"artifacts/samples/coverage/{Guid.NewGuid():N}");
        var collector = Directory
            .GetFiles(
                $"{Cache}/coverlet.collector",
                "coverlet.collector.dll",
                SearchOption.AllDirectories
            )
            .Where(path => path.Contains("net10.0"))
            .Max()!;
        RunTests([
            "dotnet",
            "test",
            Output(sample, "dll"),
            "--collect",
            "XPlat Code Coverage;Include=[Notes]*",
            "--test-adapter-path",
            Path.GetDirectoryName(Path.GetFullPath(collector))!,
            "--results-directory",
            results,
        ]);

        var reports = Directory
            .CreateDirectory(results)
            .GetFiles("coverage.cobertura.xml", SearchOption.AllDirectories);
        var covered = reports.Sum(report =>
            (int)XElement.Load(report.FullName).Attribute("lines-covered")!
        );
        Require(
            covered > 0,
            $"Coverlet reported no covered lines for the {sample} sample in {results}."
        );
        Console.WriteLine($"The {sample} sample covers {covered} lines.");
    }

    private static string Output(string sample, string extension) =>
        $"samples/Frameworks/{sample}/bin/Release/net10.0/Sample.{sample}.{extension}";
}
