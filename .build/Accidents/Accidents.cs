using static Build.Shell;

namespace Build;

/// <summary>
/// Runs a copy of tests/Accidents from the packages. Each check is counted on its own and the rest
/// go on, so that MOCKFS_COMMIT can show which of them an earlier commit fails.
/// </summary>
internal sealed class Accidents
{
    private readonly string home = Path.GetFullPath($"artifacts/accidents/{Guid.NewGuid():N}");
    private readonly string only = Environment.GetEnvironmentVariable("MOCKFS_ONLY") ?? "";
    private int folders;

    /// <summary>Outside the repository, and short, since the path of a runner's socket must be.</summary>
    public string Temp { get; } = Directory.CreateTempSubdirectory("mockfs-").FullName;

    /// <summary>The packages that only these checks use.</summary>
    public string Feed => Directory.CreateDirectory($"{home}/feed").FullName;

    /// <summary>The commit whose packages are under test, or null for the working tree.</summary>
    public string? Commit { get; } = Environment.GetEnvironmentVariable("MOCKFS_COMMIT");

    public string PackagesUnderTest => Commit is null ? Packages.Folder : Feed;

    /// <summary>Makes a build take MockFs from the packages under test.</summary>
    public Dictionary<string, string> Restore { get; } = [];

    public static void Run()
    {
        Require(Has("strace"), "This verb is for Linux, and needs strace.");
        var accidents = new Accidents();
        accidents.Build();

        // These mostly wait, for children and for time limits, so the others go on beside them.
        var nativeCalls = Task.Run(() => accidents.CheckCalls("NativeCalls"));
        accidents.CheckCalls("Calls");
        new OverlayChecks(accidents).Run();
        new ToolChecks(accidents).Run();
        new FrameworkChecks(accidents).Run();
        new SetUpChecks(accidents).Run();
        nativeCalls.GetAwaiter().GetResult();
        Directory.Delete(accidents.home, recursive: true);
        Directory.Delete(accidents.Temp, recursive: true);
    }

    public void Check(string name, Action check)
    {
        if (!name.Contains(only, StringComparison.Ordinal))
        {
            return;
        }

        try
        {
            check();
            Tally.Pass();
            Console.WriteLine($"Passed: {name}");
        }
        catch (BuildException failure)
        {
            Tally.Fail();
            Console.WriteLine($"FAILED: {name}\n{failure.Message}");
        }
    }

    public string NewFolder() =>
        Directory.CreateDirectory($"{Temp}/{Interlocked.Increment(ref folders)}").FullName;

    /// <param name="project">Its folder in tests/Accidents.</param>
    public string Program(string project) =>
        $"{home}/{project}/bin/Release/net10.0/{project.Replace('/', '.')}.dll";

    private void Build()
    {
        Projects.Copy("tests/Accidents", home);
        if (Commit is null)
        {
            Packages.Pack();
        }
        else
        {
            Packages.PackCommit(Commit, Feed);
            Packages.Forget("mockfs*");
        }

        Restore["RestoreAdditionalProjectSources"] = $"{Feed};{PackagesUnderTest}";
        Restore["RestorePackagesPath"] = Packages.Cache;
        Packages.Forget("acme*");
        Packages.PackQuietly($"{home}/Acme.Kit", Feed);
        Packages.PackQuietly($"{home}/Acme.Reporter", Feed);

        // Optimised code can leave a caller out of the stack, which is the harder case.
        var solution = $"{home}/Accidents.slnx";
        Shell.Run(["dotnet", "build", solution, "-c", "Release", "-v", "q"], environment: Restore);
        Shell.Run(
            ["dotnet", "format", "style", solution, "--verify-no-changes", "--no-restore"],
            environment: Restore
        );
    }

    /// <summary>tests/Accidents/Calls and NativeCalls: each case has a process and a real folder to itself.</summary>
    private void CheckCalls(string project)
    {
        var folder = $"{home}/{project}.run";
        var temp = NewFolder();
        var cases = Dotnet(Program(project)).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Require(cases.Length > 0, $"tests/Accidents/{project} has no cases.");
        foreach (var words in cases.Select(line => line.Split(' ')))
        {
            var (mode, name) = (words[0], words[1]);
            if (
                name.EndsWith("another_users", StringComparison.Ordinal)
                && !Environment.IsPrivilegedProcess
            )
            {
                Console.WriteLine($"Skipped, since it needs root: {name}");
                continue;
            }

            Directory.CreateDirectory($"{folder}/store");
            File.CreateSymbolicLink($"{folder}/allowed", "store");
            Dictionary<string, string> environment = new()
            {
                ["MOCKFS_DISK"] = mode,
                ["ACCIDENT_FOLDER"] = folder,
                ["HOME"] = folder,
                ["TMPDIR"] = temp,
            };
            var command = Tests.HeldToPermissions(["dotnet", Program(project), name]);
            Check($"{name} ({mode})", () => RunQuietly(command, folder, environment));
            Directory.Delete(folder, recursive: true);
        }
    }
}
