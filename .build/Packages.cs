using static Build.Shell;

namespace Build;

/// <summary>Makes the NuGet packages.</summary>
internal static class Packages
{
    private const string Released = "d518cb3";

    private static bool isPacked;

    public static string Folder { get; } = Path.GetFullPath("artifacts/packages");

    /// <summary>Packs the released commit, and gives its packages to package validation as the baseline.</summary>
    public static void CompareWithReleased()
    {
        if (Run(["git", "rev-parse", "--is-shallow-repository"]).Trim() == "true")
        {
            Run(["git", "fetch", "--quiet", "--unshallow"]);
        }

        var home = Directory.CreateTempSubdirectory("mockfs-released-").FullName;
        Run(["git", "archive", "-o", $"{home}/source.zip", Released]);
        System.IO.Compression.ZipFile.ExtractToDirectory($"{home}/source.zip", $"{home}/source");
        File.WriteAllText(
            $"{home}/source/Packages.slnx",
            $"<Solution>{string.Concat(Directory.GetFiles($"{home}/source/src", "*.csproj", SearchOption.AllDirectories).Select(project => $"<Project Path='{project}' />"))}</Solution>"
        );
        Dotnet(
            "pack",
            $"{home}/source/Packages.slnx",
            "-c",
            "Release",
            "-v",
            "q",
            "-o",
            $"{home}/old",
            "-p:RunAnalyzers=false",
            "-p:Version=0.0.0"
        );
        Require(
            File.Exists($"{home}/old/MockFs.0.0.0.nupkg"),
            $"Commit {Released} gave no package to compare with."
        );
        Dotnet(
            "pack",
            "MockFs.sln",
            "-c",
            "Release",
            "-v",
            "q",
            "-o",
            $"{home}/new",
            $"-p:ReleasedPackages={home}/old"
        );
        Directory.Delete(home, recursive: true);
        Tally.Pass();
    }

    public static void Pack()
    {
        if (!isPacked)
        {
            Dotnet("pack", "MockFs.sln", "-c", "Release", "-o", Folder);
            isPacked = true;

            // Every pack has the same version, so the cache that the samples and suites restore into must forget the last one.
            Array.ForEach(
                Directory.CreateDirectory("artifacts/samples/cache").GetDirectories("mockfs*"),
                package => package.Delete(recursive: true)
            );
        }
    }
}
