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
    public async Task A_first_use_under_an_empty_mock_answers_as_on_the_disk(string tool, string sign)
    {
        Child.SkipVariationOnOtherWineRuns(tool is not ("stack-trace" or "assembly" or "version" or "console"));
        var onDisk = await Child.Run([.. Child.Command, "first-use", tool, "disk"]);

        onDisk.Output.ShouldContain(sign);
        (await Child.Run([.. Child.Command, "first-use", tool, "mock"], Child.WithHook)).ShouldBe(onDisk);
        (await Child.Run([.. Child.Command, "first-use", tool, "process-wide"], Child.WithHook)).ShouldBe(onDisk);
    }

    [TestMethod]
    public void Shouldly_names_the_expression_while_the_test_sees_no_source()
    {
        // Built on Linux and run under Wine, a source's path has no drive, so the current one must be the build's.
        using var fs = Mock.Install(options: new() { CurrentDirectory = AppContext.BaseDirectory });
        var filesInTheMock = Listing().Length;

        Should.Throw<ShouldAssertException>(Fail).Message.ShouldStartWith("filesInTheMock");
        Should.Throw<IOException>(() => File.ReadAllText(ThisFile()));

        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
        void Fail()
        {
            filesInTheMock.ShouldBe(1);
        }

        static string ThisFile([System.Runtime.CompilerServices.CallerFilePath] string path = null) => path;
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

        var folder = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.Create);

        box.Fs.Find(folder).Kind.ShouldBe(EntryKind.Directory);
    }
}
