using System.Diagnostics;

namespace MockFs.Tests.OtherSystems;

/// <summary>Where a mock's Windows paths meet what only knows the host's: the real disk, children, and static fields.</summary>
[TestClass]
[OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
public class HostBorderTests
{
    private static readonly MockOptions Options = new() { WindowsPaths = true };

    [TestMethod]
    public void A_static_constructor_gets_the_hosts_answers_since_later_tests_share_them()
    {
        var hosts = (
            Path.GetInvalidFileNameChars().Length,
            Path.GetInvalidPathChars().Length,
            Path.GetTempPath()
        );
        using var fs = Mock.Install(null, Options);

        Remembered.Answers.ShouldBe(hosts);
        Path.GetInvalidFileNameChars().ShouldContain(':');
        Path.GetTempPath().ShouldStartWith("C:");
    }

    [TestMethod]
    public void Members_that_take_a_real_path_find_it_on_the_first_drive()
    {
        using var real = new RealFolder();
        real.Write("fixture", "loaded");
        real.Write("through/b", "real");
        var options = Options with { Passthrough = [OnDrive(real["through"])] };
        using var fs = Mock.Install(new() { [@"D:\a"] = "saved" }, options);

        fs.SaveTo(OnDrive(real["saved"]), @"D:\");
        fs.Add(new() { [@"D:\loaded"] = Mock.Load(OnDrive(real["fixture"])) });

        real.Read("saved/a").ShouldBe("saved");
        File.ReadAllText(@"D:\loaded").ShouldBe("loaded");
        File.ReadAllText(OnDrive(real["through/b"])).ShouldBe("real");
        Should
            .Throw<ArgumentException>(() => Mock.Load(@"D:\a"))
            .Message.ShouldContain("no place on the real disk");
    }

    [TestMethod]
    public void A_bypass_makes_no_stray_file_of_a_Windows_path()
    {
        using var real = new RealFolder();
        using var fs = Mock.Install(null, Options);
        using var bypass = Mock.Bypass();

        // It is what the disk would make of "C:/tmp/a", if this folder were the current one.
        Should.Throw<RealDiskException>(() => Directory.CreateDirectory($"{real.Path}/C:/tmp/a"));
        File.WriteAllText($"{real.Path}/plain", "");

        Directory.GetFileSystemEntries(real.Path).ShouldBe([$"{real.Path}/plain"]);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void A_real_link_gets_a_target_that_the_host_can_follow(bool isFull)
    {
        using var real = new RealFolder();
        var (target, link) = (OnDrive(real.Write("target", "old")), OnDrive(real["in/link"]));
        Directory.CreateDirectory(real["in"]);
        using var fs = Mock.Install(null, Options with { Passthrough = [real.Path] });

        File.CreateSymbolicLink(link, isFull ? target : @"..\target");
        File.WriteAllText(link, "new");

        real.Read("target").ShouldBe("new");
    }

    [TestMethod]
    [DataRow(@"..\kept")]
    [DataRow("kept.")]
    [DataRow("kept ")]
    public void A_real_name_that_would_lead_to_another_file_is_not_listed(string name)
    {
        using var real = new RealFolder();
        var folder = OnDrive(real["in"]);
        real.Write("in/kept", "");
        File.WriteAllText($"{real.Path}/in/{name}", "");
        using var fs = Mock.Install(null, Options with { Passthrough = [real.Path] });

        Should
            .Throw<NotSupportedException>(() => Directory.Delete(folder, recursive: true))
            .Message.ShouldContain(name);

        Mock.Bypass(() => Directory.GetFiles(real["in"])).Length.ShouldBe(2);
    }

    [TestMethod]
    public void A_child_starts_in_the_real_folder_that_its_directory_names()
    {
        using var real = new RealFolder();
        real.Write("a", "real");
        var start = new ProcessStartInfo("cat", "a")
        {
            WorkingDirectory = OnDrive(real.Path),
            RedirectStandardOutput = true,
        };
        using var fs = Mock.Install(null, Options);

        using var child = Process.Start(start);

        child.StandardOutput.ReadToEnd().ShouldBe("real");
        File.Exists(OnDrive(real["a"])).ShouldBeFalse();
    }

    [TestMethod]
    [DataRow(@"D:\a", true)]
    [DataRow(@"--out=\\server\share\new", true)]
    [DataRow(@"C:\tmp", true)]
    [DataRow(@"S:\a", false)]
    [DataRow("no-such-file.txt", false)]
    [DataRow(@"\\d+", false)]
    public void The_check_of_a_child_refuses_a_Windows_path(string argument, bool isRefused)
    {
        using var fs = Mock.Install(new() { [@"D:\a"] = "", [@"\\server\share\b"] = "" }, Options);
        var (start, current) = (
            new ProcessStartInfo("true", [argument]),
            Mock.Bypass(Directory.GetCurrentDirectory)
        );
        void Check() =>
            new MockFs.Children.ChildCheck().Run(
                MockFs.Routing.Router.Active,
                start,
                "true",
                current,
                current
            );

        if (isRefused)
        {
            Should.Throw<RealDiskException>(Check).Message.ShouldContain("is a Windows path");
        }
        else
        {
            Should.NotThrow(Check);
        }
    }

    [TestMethod]
    public void The_hosts_root_is_the_first_drive()
    {
        using var fs = Mock.Install(null, Options);

        new DriveInfo(Path.GetPathRoot(AppContext.BaseDirectory)).Name.ShouldBe("C:/");
    }

    private static string OnDrive(string hostPath) => $"C:{hostPath}".Replace('/', '\\');

    private static class Remembered
    {
        public static readonly (int, int, string) Answers;

#pragma warning disable CA1810 // Only an explicit constructor is sure to run at the first use.
        static Remembered() =>
            Answers = (
                Path.GetInvalidFileNameChars().Length,
                Path.GetInvalidPathChars().Length,
                Path.GetTempPath()
            );
#pragma warning restore CA1810
    }
}
