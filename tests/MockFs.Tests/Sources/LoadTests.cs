namespace MockFs.Tests.Sources;

[TestClass]
public sealed class LoadTests : IDisposable
{
    private readonly RealFolder real = new();

    public LoadTests()
    {
        real.Write("a.txt", "old");
        real.Write("sub/b.txt", "b");
    }

    public void Dispose() => real.Dispose();

    [TestMethod]
    [DataRow(true, "newer", true)]
    [DataRow(false, "old", false)]
    public void A_lazy_load_reads_at_first_use_and_an_eager_one_at_once(
        bool lazy,
        string text,
        bool seesLateFile
    )
    {
        using var box = new Sandbox(new() { ["f"] = Mock.Load(real.Path, lazy) });

        new FileInfo("f/a.txt").Length.ShouldBe(3);
        real.Write("a.txt", "newer");
        real.Write("sub/late.txt", "");

        (File.ReadAllText("f/a.txt"), File.Exists("f/sub/late.txt")).ShouldBe((text, seesLateFile));
        real.Write("a.txt", "newest");
        File.ReadAllText("f/a.txt").ShouldBe(text);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Writes_never_reach_the_disk_or_the_next_mock(bool lazy)
    {
        var config = new MockTree
        {
            ["f"] = Mock.Load(real.Path, lazy),
            ["f/sub/b.txt"] = "covered",
        };
        using (new Sandbox(config))
        {
            File.AppendAllText("f/a.txt", "!");
            Directory.Delete("f", recursive: true);
        }

        using var box = new Sandbox(config);

        (File.ReadAllText("f/a.txt"), File.ReadAllText("f/sub/b.txt")).ShouldBe(("old", "covered"));
        (real.Read("a.txt"), real.Read("sub/b.txt")).ShouldBe(("old", "b"));
    }

    [TestMethod]
    public void It_means_the_real_disk_and_the_real_current_directory()
    {
        var relative = Path.GetRelativePath(
            ".",
            Path.Join(AppContext.BaseDirectory, "TestData", "users.csv")
        );
        using var box = new Sandbox();

        box.Fs.Add(new() { ["copy.csv"] = Mock.Load(relative) });

        File.ReadAllText("copy.csv").ShouldContain("Ada");
        Should
            .Throw<FileNotFoundException>(() => Mock.Load("copy.csv"))
            .Message.ShouldContain("real disk");
    }

    [TestMethod]
    public void Subdirectories_can_be_left_out_and_two_loads_merge()
    {
        using var box = new Sandbox(
            new()
            {
                ["."] = Mock.Load(real.Path, recursive: false),
                ["./"] = Mock.Load(real["sub"]),
            }
        );

        Listing().ShouldBe(["a.txt", "b.txt"]);
    }

    [TestMethod]
    public void Modes_and_times_are_kept()
    {
        var then = new DateTime(2001, 2, 3, 4, 5, 6, DateTimeKind.Utc).AddTicks(1234567);
        File.SetLastWriteTimeUtc(real["a.txt"], then);
        Directory.SetLastWriteTimeUtc(real["sub"], then);
        File.SetAttributes(real["a.txt"], FileAttributes.ReadOnly);

        using var box = new Sandbox(new() { ["f"] = Mock.Load(real.Path) });

        (
            File.GetLastWriteTimeUtc("f/a.txt"),
            Directory.GetLastWriteTimeUtc("f/sub"),
            new FileInfo("f/a.txt").IsReadOnly
        ).ShouldBe((then, then, true));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(true)]
    [DataRow(false)]
    public async Task Links_are_followed_and_bad_ones_do_not_fail_the_load(bool lazy)
    {
        File.CreateSymbolicLink(real["sub/file"], "../a.txt");
        File.CreateSymbolicLink(real["sub/dangling"], "nothing");
        File.CreateSymbolicLink(real["sub/self"], "self");
        Directory.CreateSymbolicLink(real["sub/up"], real["sub"]);
        await Child.Run(["mkfifo", real["sub/pipe"]]);

        using var box = new Sandbox(new() { ["."] = Mock.Load(real["sub"], lazy) });

        box.Fs.Walk()
            .Select(entry => $"{entry}:{entry.LinkTarget}")
            .ShouldBe(["b.txt:", "dangling:nothing", "file:", "self:self", "up:."]);
        File.ReadAllText("file").ShouldBe("old");
    }

    [TestMethod]
    public void A_lazy_source_that_has_gone_is_a_clear_error()
    {
        using var box = new Sandbox(
            new() { ["file"] = Mock.Load(real["sub/b.txt"]), ["dir"] = Mock.Load(real["sub"]) }
        );
        Mock.Bypass(() => Directory.Delete(real["sub"], recursive: true));

        Should
            .Throw<IOException>(() => File.ReadAllText("file"))
            .Message.ShouldContain("lazy: false");
        Should
            .Throw<IOException>(() => Directory.GetFiles("dir"))
            .Message.ShouldContain("lazy: false");
    }

    [TestMethod]
    public void Embedded_resources_are_a_directory()
    {
        using var box = new Sandbox(
            new() { ["r"] = Mock.Resources(GetType().Assembly, "Fixtures") }
        );

        Listing("r").ShouldBe(["a.txt", "sub", "sub/b.txt"]);
        File.ReadAllText("r/sub/b.txt").ShouldBe("nested");
        Should
            .Throw<ArgumentException>(() => Mock.Resources(GetType().Assembly, "Fix"))
            .Message.ShouldContain("Fixtures/a.txt");
    }
}
