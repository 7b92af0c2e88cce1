using System.IO.Compression;
using static Build.Shell;

namespace Build;

/// <summary>Builds projects that are set up wrongly, each of which must be told its cure, and the solution that the docs give.</summary>
internal sealed class SetUpChecks(Accidents accidents)
{
    private const string Program = "<OutputType>Exe</OutputType>";
    private const string Overlay = "<MockFsDisk>Overlay</MockFsDisk>";
    private const string LaterHarmony = "2.99.0";

    private const string Test = """
        [Microsoft.VisualStudio.TestTools.UnitTesting.TestClass]
        public class Tests
        {
            [Microsoft.VisualStudio.TestTools.UnitTesting.TestMethod]
            public void Saves() => System.IO.File.WriteAllText("saved.txt", "");
        }
        """;

    private static readonly WrongSetUp[] Wrong =
    [
        new("MSTest3", "", ["MSTest@3.11.1", "MockFs.MSTest"], "error MOCKFS107", "Update MSTest"),
        new(
            "MSTest3Runner",
            Program + "<EnableMSTestRunner>true</EnableMSTestRunner>",
            ["MSTest@3.11.1", "MockFs.MSTest"],
            "error MOCKFS107",
            "Update MSTest"
        ),
        new(
            "XunitV2",
            "",
            ["xunit", "MockFs.Xunit"],
            "error MOCKFS108",
            "Reference MockFs.XunitV2 "
        ),
        new(
            "XunitV3",
            Program,
            ["xunit.v3.mtp-off", "MockFs.XunitV2"],
            "error MOCKFS108",
            "Reference MockFs.Xunit "
        ),
        new(
            "Application",
            Program + Overlay + "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>",
            ["MockFs"],
            "warning MOCKFS104",
            "in test projects only"
        ),
        new(
            "Database",
            Overlay,
            ["MSTest", "Microsoft.Data.Sqlite", "MockFs"],
            "warning MOCKFS105",
            "MockFs.Sqlite"
        ),
        new(
            "Capacity",
            Program + "<MockFsCapacity>2GB</MockFsCapacity>",
            ["MockFs"],
            "error MOCKFS109",
            "whole number of bytes"
        ),
        new(
            "Children",
            Program + "<MockFsChildren>Locked</MockFsChildren>",
            ["MockFs"],
            "error MOCKFS110",
            "Free or Confined"
        ),
        new(
            "NoNative",
            Program + "<MockFsChildren>Confined</MockFsChildren>",
            ["MockFs"],
            "error MOCKFS111",
            "MockFs.Native"
        ),
        new(
            "Harmony",
            Program,
            [$"Lib.Harmony@{LaterHarmony}", "MockFs"],
            "warning MOCKFS106",
            "Reference that version"
        ),
    ];

    public void Run()
    {
        var output = new Lazy<string[]>(BuildWrongSetUps);
        foreach (var setUp in Wrong)
        {
            accidents.Check($"The build names the cure for {setUp.Name}", () =>
            {
                var lines = Array.FindAll(output.Value, line =>
                    line.Contains($"/{setUp.Name}.csproj")
                );
                Require(
                    lines.Any(line => line.Contains(setUp.Diagnostic) && line.Contains(setUp.Cure)),
                    $"There was no {setUp.Diagnostic}:\n{string.Join('\n', lines.Take(5))}"
                );
            });
        }

        accidents.Check("The docs' form for a solution works", CheckSolution);
        foreach (var addOn in new[] { "MockFs.Native", "MockFs.Sqlite" })
        {
            accidents.Check($"{addOn} requires the exact core", () => CheckExactCore(addOn));
        }
    }

    /// <param name="folder">The solution's folder.</param>
    /// <param name="name">The project's name.</param>
    /// <param name="properties">Its properties, as XML.</param>
    /// <param name="packages">Each with the repository's version, or another after <c>@</c>.</param>
    /// <param name="code">Its one source file.</param>
    private static string WriteProject(
        string folder,
        string name,
        string properties,
        string[] packages,
        string code
    )
    {
        var references = packages
            .Select(package => package.Split('@'))
            .Select(parts =>
                $"<PackageReference Include='{parts[0]}' Version='{parts.ElementAtOrDefault(1) ?? Projects.VersionOf(parts[0])}' />"
            );
        var path = $"{folder}/{name}/{name}.csproj";
        Projects.Write($"{folder}/{name}/Code.cs", code);
        Projects.Write(
            path,
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework>{properties}</PropertyGroup>
              <ItemGroup>{string.Concat(references)}</ItemGroup>
            </Project>
            """
        );
        return path;
    }

    private string[] BuildWrongSetUps()
    {
        PackLaterHarmony();
        var folder = accidents.NewFolder();
        var projects = Wrong.Select(setUp =>
            WriteProject(
                folder,
                setUp.Name,
                setUp.Properties,
                setUp.Packages,
                setUp.Properties.Contains(Program) ? "return;" : ""
            )
        );
        var solution = Projects.WriteSolution($"{folder}/Wrong.slnx", projects);
        return Attempt(["dotnet", "build", solution], environment: accidents.Restore)
            .Output.Split('\n');
    }

    /// <summary>There is none yet, so today's is given a later number.</summary>
    private void PackLaterHarmony()
    {
        var version = Projects.VersionOf("Lib.Harmony");
        var package = $"{accidents.Feed}/Lib.Harmony.{LaterHarmony}.nupkg";
        File.Copy($"{Packages.Cache}/lib.harmony/{version}/lib.harmony.{version}.nupkg", package);
        using var zip = ZipFile.Open(package, ZipArchiveMode.Update);
        zip.GetEntry(".signature.p7s")?.Delete();
        zip.GetEntry("Lib.Harmony.nuspec")!.Delete();
        var manifest = File.ReadAllText(
            $"{Packages.Cache}/lib.harmony/{version}/lib.harmony.nuspec"
        );
        using var writer = new StreamWriter(zip.CreateEntry("Lib.Harmony.nuspec").Open());
        writer.Write(manifest.Replace($"<version>{version}<", $"<version>{LaterHarmony}<"));
    }

    private void CheckExactCore(string addOn)
    {
        var version = Projects.VersionOf("MockFs");
        using var zip = ZipFile.OpenRead($"{accidents.PackagesUnderTest}/{addOn}.{version}.nupkg");
        using var manifest = new StreamReader(zip.GetEntry($"{addOn}.nuspec")!.Open());
        var text = manifest.ReadToEnd();
        Require(text.Contains($"id=\"MockFs\" version=\"[{version}]\""), text);
    }

    private void CheckSolution()
    {
        var folder = accidents.NewFolder();
        var page = accidents.Commit is { } commit
            ? Attempt(["git", "show", $"{commit}:docs/existing-suite.md"]).Output
            : File.ReadAllText("docs/existing-suite.md");
        var form = Array.Find(page.Split("```"), block =>
            block.StartsWith("xml\n<Project>", StringComparison.Ordinal)
        );
        Require(form is not null, "docs/existing-suite.md gives no Directory.Build.props.");
        Projects.Write($"{folder}/Directory.Build.props", form!["xml\n".Length..]);
        string[] projects =
        [
            WriteProject(folder, "Helpers", "", [], ""),
            WriteProject(
                folder,
                "App",
                Program,
                [],
                "System.IO.File.WriteAllText(\"saved.txt\", \"\");"
            ),
            WriteProject(folder, "App.Tests", "", ["MSTest"], Test),
        ];
        var solution = Projects.WriteSolution($"{folder}/Right.slnx", projects);

        var output = RunQuietly(["dotnet", "test", solution], folder, accidents.Restore);
        Require(Tally.Read(output) == (1, 0) && !output.Contains("MOCKFS"), output);
        Require(
            Directory.GetFiles(folder, "saved.txt", SearchOption.AllDirectories).Length == 0,
            "The test wrote a real file."
        );

        RunQuietly(["dotnet", "run", "--project", "App"], folder, accidents.Restore);
        Require(File.Exists($"{folder}/saved.txt"), "The application saved nothing.");

        var missed = WriteProject(folder, "App.Specs", "", ["MSTest"], Test);
        output = RunToFail(["dotnet", "build", missed], accidents.Restore);
        Require(output.Contains("App.Specs would use the real disk"), output);
    }

    private sealed record WrongSetUp(
        string Name,
        string Properties,
        string[] Packages,
        string Diagnostic,
        string Cure
    );
}
