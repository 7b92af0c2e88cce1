using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Pipes;
using System.Reflection;
using System.Xml.Linq;

namespace MockFs.Tests.OtherSystems;

/// <summary>These hold on Windows too, where the option changes nothing. "build paths" compares thousands of answers with Wine's.</summary>
[TestClass]
public class WindowsPathsTests
{
    private static readonly MockOptions Options = new() { WindowsPaths = true };

    /// <summary>A folder that no disk has.</summary>
    private readonly string root = $@"C:\mockfs-{Guid.NewGuid():N}";

    [TestMethod]
    public void The_example_of_the_docs()
    {
        using var fs = Mock.Install(
            new() { [@"D:\data\a.txt"] = "text" },
            new() { WindowsPaths = true }
        );

        File.ReadAllText(@"d:\DATA\a.txt").ShouldBe("text");
        Path.GetFileName(@"D:\data\a.txt").ShouldBe("a.txt");
    }

    [TestMethod]
    public void Drives_shares_and_rooted_paths_lead_to_the_configs_files()
    {
        using var fs = Install(
            new()
            {
                [@"data\a.txt"] = "1",
                [@"Q:\b"] = "2",
                [@"\\server\share\in\c"] = "3",
            }
        );

        string[] paths =
        [
            $@"{root}\data\a.txt",
            $@"{root[2..]}\DATA/a.txt",
            $@"\\?\{root}\data\a.txt",
            @"C:data\.\a.txt.",
            "q:/b",
            "Q:b",
            @"\\SERVER\share\in\c",
        ];

        string.Concat(paths.Select(File.ReadAllText)).ShouldBe("1111223");
        string.Concat(paths.Select(path => fs[path])).ShouldBe("1111223");
        Directory.GetLogicalDrives().Select(Plain).ShouldBe(["C:/", "Q:/"]);
        Plain(Directory.CreateDirectory(@"\\server\share\new\deep").Root.FullName)
            .ShouldBe("//server/share");
        Should.Throw<DirectoryNotFoundException>(() => Directory.CreateDirectory(@"R:\a\b"));
        (
            Path.GetTempPath()[..2],
            Directory.Exists(Path.GetTempPath()),
            Path.GetTempFileName()[..2]
        ).ShouldBe(("C:", true, "C:"));
    }

    [TestMethod]
    public void Path_reads_Windows_syntax_even_in_code_that_has_been_hot()
    {
        var answers = Enumerable.Range(0, 100_000).Select(_ => Ask()).Distinct().ToList();
        using var fs = Install();

        Ask().ShouldBe("b.txt True C:/a D:/c .. False");
        answers.ShouldBe([
            OperatingSystem.IsWindows() ? Ask() : @"C:/a/b.txt False  x/D:/c ../C:/A True",
        ]);

        static string Ask() =>
            Plain(
                $"{Path.GetFileName(@"C:\a\b.txt")} {Path.IsPathRooted(@"C:\a")} {Path.GetDirectoryName(@"C:\a\b")} {Path.Combine("x", @"D:\c")} "
                    + $"{Path.GetRelativePath(@"C:\a\b", @"C:\A")} {Path.HasExtension(@"a.b\c")}"
            );
    }

    [TestMethod]
    public void The_scope_works_from_any_flow_and_other_mocks_keep_their_own_paths()
    {
        using var plain = new Sandbox(new() { ["/only-here/a"] = "plain" });
        var fs = Install(
            new() { [@"D:\data\a"] = "1" },
            Options with
            {
                Record = true,
                Crashable = true,
            }
        );
        plain.Fs["/only-here/a"].ShouldBe("plain");
        using var fault = fs.Fail(FileOperation.Write, @"D:\data\*.log", FileError.DiskFull);
        Should
            .Throw<IOException>(() => File.WriteAllText(@"d:\DATA\x.log", "x"))
            .HResult.ShouldBe(unchecked((int)0x8007_0070));
        fs.Dispose();

        fs[@"D:\data\new\b"] = "2";

        fs.Walk(@"D:\")
            .Select(entry => Plain(entry.Path))
            .ShouldBe(
                ["D:/data", "D:/data/a", "D:/data/new", "D:/data/new/b", "D:/data/x.log"],
                ignoreOrder: true
            );
        Plain(fs.Changes()[0].Path).ShouldBe("D:/data/new");
        fs.CheckCrashes(_ => File.ReadAllText(@"D:\data\a").ShouldBe("1"))
            .IsComplete.ShouldBeTrue();
        File.ReadAllText("/only-here/a").ShouldBe("plain");
        using var copy = Mock.Install(MockTree.FromJson(fs.Snapshot().ToJson()), Options);
        File.ReadAllText(@"D:\data\new\b").ShouldBe("2");
        using var nested = Mock.Install();
        Path.IsPathRooted(@"D:\").ShouldBe(OperatingSystem.IsWindows());
        Directory.Exists(Directory.GetCurrentDirectory()).ShouldBeTrue();
    }

    [TestMethod]
    public void A_file_moves_to_another_drive_and_a_directory_does_not()
    {
        using var fs = Install(new() { [@"d\a"] = "1", [@"D:\"] = new MockTree() });

        Should
            .Throw<IOException>(() => Directory.Move("d", @"D:\d"))
            .Message.ShouldContain("identical roots");
        File.Move(@"d\a", @"D:\a");
        Directory.SetCurrentDirectory(@"D:\");

        (
            File.ReadAllText(@"\a"),
            File.Exists($@"{root}\d\a"),
            Plain(Directory.GetFiles(".").Single())
        ).ShouldBe(("1", false, "./a"));
    }

    [TestMethod]
    public void Zip_tar_and_XML_take_such_paths()
    {
        using var fs = Install(
            new()
            {
                [@"in\sub\a.xml"] = "<a/>",
                [@"\\server\share\b.xml"] = "<b/>",
                [@"D:\tar"] = new MockTree(),
            }
        );

        ZipFile.CreateFromDirectory($@"{root}\in", @"D:\a.zip");
        ZipFile.ExtractToDirectory(@"D:\a.zip", @"D:\zip\");
        TarFile.CreateFromDirectory($@"{root}\in", @"D:\a.tar", includeBaseDirectory: true);
        TarFile.ExtractToDirectory(@"D:\a.tar", @"D:\tar", overwriteFiles: false);

        string[] paths =
        [
            @"D:\zip\sub\a.xml",
            @"D:\tar\in\sub\a.xml",
            @"in\sub\a.xml",
            @"\\server\share\b.xml",
            Path.GetFullPath(@"\\server\share\b.xml"),
        ];
        string.Concat(paths.Select(path => XDocument.Load(path).Root.Name)).ShouldBe("aaabb");
    }

    [TestMethod]
    public void A_watcher_gives_full_paths_and_ignores_case_in_its_filter()
    {
        using var fs = Install(new() { [@"D:\in\sub"] = new MockTree() });
        using var watcher = new FileSystemWatcher(@"D:\in", "*.txt")
        {
            IncludeSubdirectories = true,
        };
        var heard = new List<string>();
        watcher.Created += (_, change) => heard.Add(Plain(change.FullPath));
        watcher.EnableRaisingEvents = true;

        File.WriteAllText(@"D:\in\sub\A.TXT", "");
        File.WriteAllText(@"D:\in\b.log", "");
        fs.WaitForWatchers();

        heard.ShouldBe(["D:/in/sub/A.TXT"]);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void The_runtime_keeps_its_own_paths_in_the_same_flow()
    {
        using var fs = Install(new() { [@"D:\"] = new MockTree() });
        Directory.SetCurrentDirectory(@"D:\");
        var own = typeof(Shouldly.Should).Assembly;

        Assembly.LoadFrom(own.Location).ShouldBeSameAs(own);
        Assembly.LoadFile($"C:{own.Location}").FullName.ShouldBe(own.FullName);
        File.ReadAllText("/proc/self/status").ShouldStartWith("Name:");
        Should.Throw<ShouldAssertException>(() => own.ShouldBeNull()).Message.ShouldContain("own");
        using var child = Process.Start("sh", "-c true");
        child.WaitForExit();
        var name = $"mockfs-{Guid.NewGuid():N}";
        using var server = new NamedPipeServerStream(name);
        using var client = new NamedPipeClientStream(name);
        client.Connect();
        (child.ExitCode, client.IsConnected).ShouldBe((0, true));
    }

    [TestMethod]
    public void Real_files_show_on_the_first_drive_and_change_only_if_they_pass_through()
    {
        using var real = new RealFolder();
        var shown = real.Write("shown/a", "real");
        Directory.CreateDirectory(real["through"]);
        var onDrive = (OperatingSystem.IsWindows() ? real.Path : $"C:{real.Path}").Replace(
            '/',
            '\\'
        );
        var options = Options with { Overlay = true, Passthrough = [real["through"]] };
        using var fs = Mock.Install(new() { [@"D:\loaded"] = Mock.Load(real["shown"]) }, options);

        File.AppendAllText($@"{onDrive}\shown\a", "!");
        File.WriteAllText($@"{onDrive}\through\b", "written");

        (File.ReadAllText(shown), File.ReadAllText(@"D:\loaded\a")).ShouldBe(("real!", "real"));
        (real.Read("shown/a"), real.Read("through/b")).ShouldBe(("real", "written"));
    }

    [TestMethod]
    public void Another_systems_rules_cannot_have_Windows_paths() =>
        Should
            .Throw<ArgumentException>(() =>
                Mock.Install(null, Options with { Rules = FileSystemRules.Linux })
            )
            .Message.ShouldContain("WindowsPaths");

    private static string Plain(string text) => text.Replace('\\', '/');

    private MockScope Install(MockTree tree = null, MockOptions options = null)
    {
        var fs = Mock.Install(tree, (options ?? Options) with { CurrentDirectory = root });
        Plain(Directory.GetCurrentDirectory()).ShouldBe(Plain(root), "the mock is not active");
        return fs;
    }
}
