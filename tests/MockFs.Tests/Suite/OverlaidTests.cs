using MockFs.Suite;

namespace MockFs.Tests.Suite;

[TestClass]
[DoNotParallelize]
public sealed class OverlaidTests : IDisposable
{
    private readonly RealFolder real = new();
    private readonly WholeSuite suite = new(DiskMode.Overlay);

    public OverlaidTests()
    {
        real.Write("file", "real");
        File.WriteAllText(real["written"], "in memory");
        real.Has("written").ShouldBeFalse("the overlay is not active");
    }

    public void Dispose()
    {
        suite.Dispose();
        real.Dispose();
    }

    [TestMethod]
    public void It_stands_in_for_the_disk_under_every_other_mock()
    {
        using (Mock.Install(options: new() { ProcessWide = true }))
        {
            File.Exists(real["written"]).ShouldBeFalse();
        }

        Mock.Restore();

        Mock.Current.ShouldBeNull();
        File.ReadAllText(real["written"]).ShouldBe("in memory");
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_tests_own_overlay_or_load_reads_through_it(bool overlay)
    {
        File.Delete(real["file"]);
        using (
            new Sandbox(
                overlay ? null : new() { [real.Path] = Mock.Load(real.Path) },
                new() { Overlay = overlay }
            )
        )
        {
            File.AppendAllText(real["written"], " and more");
            (Listing(real.Path).Single(), File.ReadAllText(real["written"])).ShouldBe(
                ("written", "in memory and more")
            );
        }

        (File.ReadAllText(real["written"]), real.Read("file")).ShouldBe(("in memory", "real"));
    }

    [TestMethod]
    public void It_shows_what_happens_on_the_disk_later()
    {
        real.Write("gone/inner", "");
        (File.ReadAllText(real["file"]), Listing(real.Path).Length).ShouldBe(("real", 4));

        real.Write("file", "now longer");
        real.Write("new", "new");

        Mock.Bypass(() => Directory.Delete(real["gone"], recursive: true));

        Directory.Exists(real["gone"]).ShouldBeFalse();
        Listing(real.Path)
            .Select(name => $"{name}={File.ReadAllText(real[name])}")
            .ShouldBe(["file=now longer", "new=new", "written=in memory"]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Windows)]
    public void On_Windows_it_lists_in_the_order_of_NTFS()
    {
        Array.ForEach(["_", "B", "a"], name => File.WriteAllText(real[name], ""));

        Directory
            .GetFiles(real.Path)
            .Select(Path.GetFileName)
            .ShouldBe(["a", "B", "file", "written", "_"]);
    }

    [TestMethod]
    public void A_child_is_refused_what_only_the_mock_has_or_has_changed()
    {
        real.Write("changed/file", "real");
        real.Write("deleted", "real");
        File.AppendAllText(real["changed/file"], " and more");
        File.Delete(real["deleted"]);
        Directory.CreateDirectory(real["made"]);

        foreach (
            var name in new[]
            {
                "written",
                "changed",
                "changed/file",
                "deleted",
                "made",
                "made/output",
            }
        )
        {
            var refusal = Should.Throw<RealDiskException>(() =>
                Child.Output(Child.Shell($"echo --in={real[name]}", $"echo --in={real[name]}"))
            );
            refusal.Path.ShouldBe(real[name]);
            refusal.Message.ShouldContain("MockFsAllow");
            refusal.Message.ShouldNotContain("scope");
        }

        Should
            .Throw<RealDiskException>(() => Child.Output(Child.Shell("pwd", "cd", real["made"])))
            .Message.ShouldContain("its working directory");
        Child
            .Output(Child.Shell($"cat {real["file"]}", $"type {real["file"]}", Path.GetTempPath()))
            .ShouldBe("real");
    }

    [TestMethod]
    public void A_child_is_refused_for_paths_and_not_for_words()
    {
        real.Write("Makefile", "old");
        Directory.SetCurrentDirectory(real.Path);
        foreach (var name in new[] { "log", "1.0", "notes.txt", "Makefile" })
        {
            File.WriteAllText(name, "new");
        }

        Directory.CreateDirectory("version");

        Run("echo log version 1.0").ShouldBe("log version 1.0");
        foreach (var words in new[] { "./log", "notes.txt", "Makefile", "< log" })
        {
            Should.Throw<RealDiskException>(() => Run($"echo {words}"), words);
        }

        static string Run(string command) => Child.Output(Child.Shell(command, command));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow("if=@/my data/in.txt")]
    [DataRow("cat '@/my data/in.txt'")]
    [DataRow("cat @/data/*.txt")]
    [DataRow("-I@/data")]
    [DataRow("file://@/my%20data/in.txt")]
    [DataRow("@/file:@/data/in.txt")]
    [DataRow("data")]
    public void A_path_is_found_inside_an_argument(string argument)
    {
        string[] files = [real.Write("my data/in.txt", "old"), real.Write("data/in.txt", "old")];
        Directory.SetCurrentDirectory(real.Path);
        var start = new System.Diagnostics.ProcessStartInfo(
            "echo",
            [argument.Replace("@", real.Path)]
        )
        {
            RedirectStandardOutput = true,
        };
        Child.Output(start).ShouldBe(start.ArgumentList[0]);

        Array.ForEach(files, file => File.WriteAllText(file, "new"));

        Should.Throw<RealDiskException>(() => Child.Output(start));
    }

    [TestMethod]
    public void A_child_in_a_tests_own_mock_is_told_to_use_its_scope()
    {
        using var fs = Mock.Install(options: new() { Overlay = true });
        var command = $"echo {real["written"]}";

        var refusal = Should.Throw<RealDiskException>(() =>
            Child.Output(Child.Shell(command, command))
        );

        refusal.Message.ShouldContain("scope.Lend");
        refusal.Message.ShouldNotContain("MockFsAllow");
    }

    [TestMethod]
    public void A_child_is_refused_a_program_on_its_PATH_but_not_other_files_there()
    {
        var start = Child.Shell("echo ran", "echo ran");
        start.Environment["PATH"] = real.Path + Path.PathSeparator + start.Environment["PATH"];
        Child.Output(start).ShouldBe("ran");

        File.WriteAllText(real["stub.cmd"], "");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(real["stub.cmd"], Mode("700"));
        }

        Should.Throw<RealDiskException>(() => Child.Output(start)).Path.ShouldBe(real["stub.cmd"]);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_relative_program_is_found_from_the_current_directory_of_a_tests_overlay()
    {
        real.Write("bin/tool", "#!/bin/sh\necho found");
        Mock.Bypass(() => File.SetUnixFileMode(real["bin/tool"], Mode("700")));
        using var fs = Mock.Install(options: new() { Overlay = true });
        Directory.SetCurrentDirectory(real["bin"]);
        var start = new System.Diagnostics.ProcessStartInfo("./tool")
        {
            RedirectStandardOutput = true,
        };

        Child.Output(start).ShouldBe("found");

        (start.FileName, start.WorkingDirectory).ShouldBe(("./tool", ""));
    }

    [TestMethod]
    public void A_child_follows_the_current_directory_and_can_be_lent_the_rest()
    {
        Directory.SetCurrentDirectory(real.Path);
        Child.Output(Child.Shell("cat file", "type file")).ShouldBe("real");

        using var fs = Mock.Install(options: new() { Overlay = true });
        using var lent = fs.Lend();

        Child.Output(Child.Shell("cat written", "type written")).ShouldBe("in memory");
    }
}
