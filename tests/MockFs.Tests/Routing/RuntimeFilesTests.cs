namespace MockFs.Tests.Routing;

[TestClass]
public class RuntimeFilesTests
{
    [TestMethod]
    [DataRow("time-zones", "True")]
    [DataRow("stack-trace", "FirstUse.cs:line")]
    [DataRow("shouldly", "should be")]
    [DataRow("assembly", "EmptyFiles.dll")]
    [DataRow("version", "4.")]
    [DataRow("satellite", "bonjour")]
    [DataRow("process", "child")]
    [DataRow("process-info", "True")]
    [DataRow("kernel", "written")]
    [DataRow("certificates", "roots")]
    [DataRow("folders", "|")]
    [DataRow("localhost", "True")]
    [DataRow("mutex", "shared: True, in the mock: 0")]
    [DataRow("console", "out stream True")]
    public async Task A_first_use_under_an_empty_mock_answers_as_on_the_disk(
        string tool,
        string sign
    )
    {
        Child.SkipVariationOnOtherWineRuns(
            tool is not ("stack-trace" or "assembly" or "version" or "console")
        );
        var onDisk = await Child.Run([.. Child.Command, "first-use", tool, "disk"]);

        onDisk.Output.ShouldContain(sign);
        (await Child.Run([.. Child.Command, "first-use", tool, "mock"], Child.WithHook)).ShouldBe(
            onDisk
        );
        (
            await Child.Run([.. Child.Command, "first-use", tool, "process-wide"], Child.WithHook)
        ).ShouldBe(onDisk);
    }

    [TestMethod]
    public void Shouldly_names_the_expression_while_the_test_sees_no_source()
    {
        // Built on Linux and run under Wine, a source's path has no drive, so the current one must be the build's.
        using var fs = Mock.Install(options: new() { CurrentDirectory = AppContext.BaseDirectory });
        var filesInTheMock = Listing().Length;

        Should.Throw<ShouldAssertException>(Fail).Message.ShouldStartWith("filesInTheMock");
        Should.Throw<IOException>(() => File.ReadAllText(ThisFile()));

        [System.Runtime.CompilerServices.MethodImpl(
            System.Runtime.CompilerServices.MethodImplOptions.NoInlining
        )]
        void Fail()
        {
            filesInTheMock.ShouldBe(1);
        }

        static string ThisFile(
            [System.Runtime.CompilerServices.CallerFilePath] string path = null
        ) => path;
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void The_mocks_own_entry_wins_and_nothing_is_changed_through_a_rule()
    {
        var name = Path.GetFileName(Sandbox.NewPath());
        using var box = new Sandbox(new() { ["/proc/version"] = "mine" });

        File.ReadAllText("/proc/version").ShouldBe("mine");
        File.ReadAllText("/proc/uptime").ShouldNotBeEmpty();
        File.Exists("/etc/passwd").ShouldBeFalse();
        Directory.Exists("/dev/shm").ShouldBeFalse();
        Directory.CreateDirectory($"/dev/{name}");
        Mock.Bypass(() => Path.Exists($"/dev/{name}")).ShouldBeFalse();
    }

    [TestMethod]
    public void A_special_folder_is_created_in_the_mock()
    {
        using var box = new Sandbox();

        var folder = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.Create
        );

        box.Fs.Find(folder).Kind.ShouldBe(EntryKind.Directory);
    }

    [TestMethod]
    public void A_folder_that_dot_net_reports_exists_empty_once_it_is_named()
    {
        using var box = new Sandbox();
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var name = Path.GetFileName(Sandbox.NewPath());

        Directory.GetFileSystemEntries(AppContext.BaseDirectory).ShouldBeEmpty();
        File.WriteAllText(Path.Join(home, name), "");

        box.Fs.Changes().ShouldBe([new(Path.Join(home, name), ChangeKind.Created)]);
        Mock.Bypass(() => File.Exists(Path.Join(home, name))).ShouldBeFalse();
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void The_rest_of_the_kernels_trees_shows_beside_a_declared_file_and_in_an_overlay()
    {
        using (new Sandbox(new() { ["/proc/meminfo"] = "mine", ["/proc/extra"] = "" }))
        {
            System
                .Diagnostics.Process.GetProcesses()
                .ShouldContain(process => process.Id == Environment.ProcessId);
            Directory
                .GetFiles("/proc")
                .Count(file => file is "/proc/meminfo" or "/proc/extra")
                .ShouldBe(2);
        }

        using var box = new Sandbox(options: new() { Overlay = true });
        var file = $"/dev/shm/{Path.GetFileName(box.Root)}";
        File.WriteAllText(file, "in memory");
        Mock.Bypass(() => File.Exists(file)).ShouldBeFalse();
    }

    [TestMethod]
    [DataRow("Serilog.Sinks.File", true)]
    [DataRow("serilog*", true)]
    [DataRow("Serilog", false)]
    public void RealFor_gives_one_assembly_the_disk_wherever_the_mock_has_no_entry(
        string pattern,
        bool isReal
    )
    {
        using var real = new RealFolder();
        using var box = new Sandbox(
            new() { [real["own.log"]] = "" },
            new() { RealFor = [pattern] }
        );

        foreach (var name in new[] { "own.log", "other.log" })
        {
            using var log = Serilog
                .FileLoggerConfigurationExtensions.File(
                    new Serilog.LoggerConfiguration().WriteTo,
                    real[name]
                )
                .CreateLogger();
            log.Information("logged");
        }

        (real.Has("own.log"), real.Has("other.log"), File.Exists(real["other.log"])).ShouldBe(
            (false, isReal, !isReal)
        );
        box.Fs[real["own.log"]].ShouldContain("logged");
    }

    [TestMethod]
    public void A_tool_further_down_the_stack_does_not_exempt_the_code_that_it_called()
    {
        using var real = new RealFolder();
        real.Write("file", "real");
        using var box = new Sandbox(options: new() { RealFor = ["Shouldly"] });

        Should.Throw<IOException>(() =>
        {
            File.ReadAllText(real["file"]).ShouldBeNull();
            Assert.Fail();
        });
    }

    [TestMethod]
    public void Missed_real_files_are_those_that_the_disk_has_and_the_mock_never_had()
    {
        using var real = new RealFolder();
        Array.ForEach(["opened", "probed", "listed/file", "deleted", "made"], name =>
            real.Write(name, "")
        );
        using var box = new Sandbox(new() { [real["deleted"]] = "" });
        File.Delete(real["deleted"]);

        Outcome(() => File.OpenRead(real["opened"]));
        Outcome(() => Directory.GetFiles(real["listed"]));
        Array.ForEach(["probed", "deleted", "made", "nowhere"], name => File.Exists(real[name]));
        File.WriteAllText(real["made"], "");

        box.Fs.MissedRealFiles().ShouldBe([real["listed"], real["opened"], real["probed"]]);
    }
}
