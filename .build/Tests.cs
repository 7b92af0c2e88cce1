using static Build.Shell;

namespace Build;

/// <summary>The verbs that run the repository's own tests.</summary>
internal static class Tests
{
    public static void Run(string[] options)
    {
        Dotnet("build", "MockFs.sln", "-c", "Release");
        RunTests(
            HeldToPermissions([
                "dotnet",
                "test",
                "MockFs.sln",
                "-c",
                "Release",
                "--no-build",
                .. options,
            ])
        );
    }

    /// <summary>MOCKFS_SEQUENCES and MOCKFS_SEED choose another run.</summary>
    public static void Fuzz(string[] options)
    {
        Fuzz("tests/MockFs.Tests", options);
        Fuzz("tests/MockFs.Native.Tests", options);
    }

    private static void Fuzz(string project, string[] options)
    {
        Dotnet("build", project, "-c", "Release");
        RunTests(
            HeldToPermissions([
                "dotnet",
                "test",
                project,
                "-c",
                "Release",
                "--no-build",
                "--filter",
                "TestCategory=Differential",
                .. options,
            ]),
            environment: new()
            {
                ["MOCKFS_SEQUENCES"] = Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES")
                    ?? "50000",
            }
        );
    }

    /// <summary>The disk is the tests' oracle, so it must refuse root what it would refuse anyone else.</summary>
    public static string[] HeldToPermissions(string[] command) =>
        OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && Has("setpriv")
            ?
            [
                "setpriv",
                "--bounding-set=-dac_override,-dac_read_search,-fowner,-fsetid",
                "--inh-caps=-all",
                .. command,
            ]
            : command;
}
