using MockFs.Interception;

namespace MockFs.Tests.Interception;

/// <summary>The rest of the process, and of the machine, must not be able to break a mock.</summary>
[TestClass]
public class NeighbourTests
{
    [TestMethod]
    [DataRow("unpatches-all", true, "calls: 0")]
    [DataRow("patches-after", true, "calls: 2")]
    [DataRow("patches-before", false, "calls: 2")]
    public async Task Another_user_of_Harmony_keeps_its_patches_and_cannot_remove_ours(
        string neighbour,
        bool hasHook,
        string expected
    )
    {
        if (!hasHook && Environment.Version.Major > Platform.NewestHooked)
        {
            Assert.Inconclusive("On this runtime, Harmony works only once MockFs has started it.");
        }

        Child.SkipVariationOnOtherWineRuns(neighbour != "unpatches-all");
        (await Run(neighbour, hasHook ? Child.WithHook : [])).ShouldBe((0, expected));
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task A_second_copy_of_Harmony_that_overwrites_a_patch_stops_the_next_install()
    {
        if (Environment.Version.Major > Platform.NewestHooked)
        {
            Assert.Inconclusive("On this runtime, a second copy of Harmony cannot start.");
        }

        var (exitCode, output) = await Run("has-its-own-harmony", Child.WithHook);

        exitCode.ShouldBe(0, output);
        output.ShouldContain("a second copy of Harmony has patched Interop+Sys.Unlink");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task With_tiering_off_the_JIT_is_not_hooked_so_a_bad_dynamic_method_only_throws()
    {
        var (exitCode, output) = await Run(
            "emits-a-bad-token",
            new(Child.WithHook) { ["DOTNET_TieredCompilation"] = "0" }
        );

        exitCode.ShouldBe(0, output);
        output.ShouldStartWith("threw ");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    [DataRow("noexec", true)]
    [DataRow("ro", true)]
    [DataRow("noexec", false)]
    public async Task A_hardened_tmp_needs_only_a_usable_temp_directory(
        string option,
        bool hasTempDirectory
    )
    {
        await Child.RequireMounts();
        using var real = new RealFolder();
        var file = real.Write("real", "real");
        var temp = Directory.CreateDirectory(real["temp"]).FullName;

        // The program may itself lie under /tmp, so its folder gets a mount of its own, as the usable one does.
        const string Script = """
            mount --bind /tmp /tmp && mount --bind "$1" "$1" && mount --bind "$2" "$2" && mount -o remount,bind,$0 /tmp && shift 2 && exec "$@"
            """;
        var (exitCode, output) = await Child.Run(
            [
                "unshare",
                "-m",
                "sh",
                "-c",
                Script,
                option,
                temp,
                AppContext.BaseDirectory,
                .. Child.Command,
                "neighbour",
                "none",
                real.Path,
            ],
            new(Child.WithHook) { ["TMPDIR"] = hasTempDirectory ? temp : "/tmp" }
        );

        (File.Exists(file), Directory.GetFileSystemEntries(temp).Length).ShouldBe((true, 0));
        if (hasTempDirectory || Environment.Version.Major > Platform.NewestHooked)
        {
            (exitCode, output).ShouldBe((0, "calls: 0"));
        }
        else
        {
            output
                .Split('\n')[0]
                .ShouldEndWith(
                    "cannot in '/tmp'. Set TMPDIR to a folder that is writable and not mounted noexec. No mock was installed."
                );
            output.Split('\n')[0].ShouldNotContain(".NET");
        }
    }

    private static async Task<(int ExitCode, string Output)> Run(
        string neighbour,
        Dictionary<string, string> environment
    )
    {
        using var real = new RealFolder();
        real.Write("real", "real");

        var result = await Child.Run(
            [.. Child.Command, "neighbour", neighbour, real.Path],
            environment
        );

        real.Has("real").ShouldBeTrue(result.Output);
        return result;
    }
}
