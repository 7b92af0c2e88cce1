using System.IO.Enumeration;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using MockFs.Interception;

namespace MockFs.Tests.Interception;

[TestClass]
public class PatcherTests
{
    [TestMethod]
    public void The_build_names_the_start_up_hook()
    {
        var config = JsonNode.Parse(
            File.ReadAllText(Path.Join(AppContext.BaseDirectory, "MockFs.Tests.runtimeconfig.json"))
        );

        ((string)config["runtimeOptions"]["configProperties"]["STARTUP_HOOKS"]).ShouldBe("MockFs");
    }

    [TestMethod]
    public void Harmony_has_each_class_that_is_compiled_ahead() =>
        StartupThread.HarmonyTypes.ShouldAllBe(name =>
            typeof(HarmonyLib.Harmony).Assembly.GetType(name) != null
        );

    [TestMethod]
    public void What_planning_throws_on_the_second_thread_reaches_the_first()
    {
        using var second = new StartupThread(() =>
            throw new PlatformNotSupportedException("no plan")
        );

        Should
            .Throw<PlatformNotSupportedException>(second.WaitForPlans)
            .Message.ShouldBe("no plan");
    }

    [TestMethod]
    public void The_proof_fails_harmlessly_and_names_the_runtime_when_calls_reach_the_disk()
    {
        var failure = Should.Throw<PlatformNotSupportedException>(() =>
            Installer.Prove(enter: false)
        );

        failure.Message.ShouldContain(RuntimeInformation.FrameworkDescription);
        failure.Message.ShouldContain("a trial mock did not work");
        Directory
            .GetDirectories(Path.GetPathRoot(Path.GetTempPath()), "mockfs-proof-*")
            .ShouldBeEmpty();
    }

    [TestMethod]
    [DataRow(false, 10, true, "Native AOT")]
    [DataRow(true, 11, true, "<TieredCompilation>false</TieredCompilation>")]
    [DataRow(true, 12, false, "Update MockFs")]
    public void An_unsupported_platform_is_told_its_cure(
        bool hasJit,
        int major,
        bool isTiered,
        string cure
    ) =>
        Should
            .Throw<PlatformNotSupportedException>(() => Platform.Check(hasJit, major, isTiered))
            .Message.ShouldContain(cure);

    [TestMethod]
    [DataRow(null, null, true)]
    [DataRow(null, "false", false)]
    [DataRow("", "false", false)]
    [DataRow("1", "false", true)]
    [DataRow("0", "true", false)]
    [DataRow("false", "false", true)]
    public void Tiering_counts_as_off_only_when_that_is_certain(
        string variable,
        string setting,
        bool expected
    ) => Platform.ReadTiering(variable, setting).ShouldBe(expected);

#if NET11_0_OR_GREATER
    [TestMethod]
    public async Task With_tiering_forced_on_the_install_is_refused()
    {
        var (exitCode, output) = await Child.Run(
            [.. Child.Command, "first-use", "console", "flow"],
            new(Child.WithHook) { ["DOTNET_TieredCompilation"] = "1" }
        );

        exitCode.ShouldNotBe(0);
        output.ShouldContain("<TieredCompilation>false</TieredCompilation>");
    }
#endif

    [TestMethod]
    public void A_method_that_cannot_be_patched_is_named_and_never_skipped()
    {
        lock (HarmonyInternals.Gate)
        {
            Should
                .Throw<PlatformNotSupportedException>(() =>
                    Patches.Apply(typeof(Stream).GetMethod(nameof(Stream.Flush)), new())
                )
                .Message.ShouldContain("Stream.Flush could not be patched");
        }
    }

    [TestMethod]
    public void Enumerators_of_every_kind_of_type_list_the_mock()
    {
        using var box = new Sandbox(new() { ["a"] = "1", ["b/c"] = "2" });

        new[]
        {
            Count<object>(),
            Count<int?>(),
            Count<DayOfWeek>(),
            Count<KeyValuePair<string, (Uri, byte)>>(),
            Count<Own>(),
        }.ShouldAllBe(count => count == 3);

        static int Count<T>() =>
            new FileSystemEnumerable<T>(
                ".",
                (ref entry) => default,
                new() { RecurseSubdirectories = true }
            ).Count();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public unsafe void A_listing_by_code_that_was_not_patched_gets_a_clear_error()
    {
        using var box = new Sandbox();

        Should
            .Throw<NotSupportedException>(() =>
            {
                fixed (byte* path = ".\0"u8)
                {
                    var name = path;
                    Unix.DirectoryCalls.OpenDir(ref name);
                }
            })
            .Message.ShouldContain("MockFsPatchAtStartup");
    }

    private readonly record struct Own(string Name, decimal Size);
}
