namespace MockFs.Tests.Sources;

[TestClass]
public sealed class LazyDirectoryTests
{
    private static readonly DateTimeOffset Then = new(2001, 2, 3, 4, 5, 6, TimeSpan.Zero);

    private int calls;

    [TestMethod]
    public void The_function_runs_once_at_the_first_look_inside()
    {
        using var box = new Sandbox(
            new()
            {
                ["lazy"] = Counted(
                    new()
                    {
                        ["a/b/c"] = "1",
                        ["a"] = new MockTree { ["d"] = "2" },
                    }
                ) with
                {
                    LastWriteTime = Then,
                },
            }
        );

        Directory.GetDirectories(".").Select(Path.GetFileName).ShouldBe(["lazy"]);
        Directory.GetLastWriteTimeUtc("lazy").ShouldBe(Then.UtcDateTime);
        var snapshot = box.Fs.Snapshot(".");
        calls.ShouldBe(0);

        File.Delete("lazy/a/d");
        Listing("lazy").ShouldBe(["a", "a/b", "a/b/c"]);
        box.Fs.Reset();
        File.ReadAllText("lazy/a/d").ShouldBe("2");
        snapshot
            .ToJson(metadata: false)
            .ShouldBe(new MockTree { ["lazy/a/b/c"] = "1", ["lazy/a/d"] = "2" }.ToJson());
        calls.ShouldBe(1);
    }

    [TestMethod]
    public void It_holds_every_kind_of_item_and_takes_none_of_the_capacity()
    {
        var tree = new MockTree
        {
            ["hard"] = Mock.HardLink("soft/file"),
            ["d/file"] = Mock.File("larger than the capacity") with
            {
                Mode = Mode("640"),
                LastWriteTime = Then,
            },
            ["d/"] = Mock.Directory() with { Mode = Mode("750") },
            ["d/../soft"] = Mock.Symlink("d"),
            ["computed"] = Mock.File(() => "now"),
            ["sparse"] = Mock.SparseFile(1L << 40),
        };
        using var box = new Sandbox(new() { ["lazy"] = Counted(tree) }, new() { Capacity = 10 });

        File.ReadAllText("lazy/hard").ShouldBe("larger than the capacity");
        (
            box.Fs.Find("lazy/soft/file").Mode,
            box.Fs.Find("lazy/d/file").LastWriteTime,
            box.Fs.Find("lazy/d").Mode
        ).ShouldBe((Mode("640"), Then, Mode("750")));
        (
            Directory.Exists("lazy/soft"),
            File.ReadAllText("lazy/computed"),
            new FileInfo("lazy/sparse").Length
        ).ShouldBe((true, "now", 1L << 40));
        Should.NotThrow(() => File.WriteAllText("new", "fits"));
    }

    [TestMethod]
    public void Sources_inside_it_stay_lazy_and_declared_items_cover_them()
    {
        var inner = Counted(
            new()
            {
                ["d/a"] = "inner",
                ["d/b"] = "inner",
                ["d/c"] = "inner",
            }
        );
        var outer = Mock.LazyDirectory(() =>
            new()
            {
                ["in/d/a"] = "outer",
                ["in"] = inner,
                ["top"] = "1",
            }
        );
        using var box = new Sandbox(new() { ["lazy"] = outer });

        File.ReadAllText("lazy/top").ShouldBe("1");
        calls.ShouldBe(0);
        box.Fs.Add(new() { ["lazy/in/d/b"] = "config" });

        Listing("lazy/in/d")
            .Select(name => File.ReadAllText($"lazy/in/d/{name}"))
            .ShouldBe(["outer", "config", "inner"]);
    }

    [TestMethod]
    public void The_function_and_its_tasks_see_the_real_disk()
    {
        using var real = new RealFolder();
        var path = real.Write("a", "real");
        var lazy = Mock.LazyDirectory(() =>
            new()
            {
                ["sync"] = File.ReadAllText(path),
                ["task"] = Task.Run(() => File.ReadAllTextAsync(path)).Result,
            }
        );
        using var box = new Sandbox(new() { ["lazy"] = lazy });

        (File.ReadAllText("lazy/sync"), File.ReadAllText("lazy/task"), File.Exists(path)).ShouldBe(
            ("real", "real", false)
        );
    }

    [TestMethod]
    public async Task Parallel_mocks_share_one_call_and_no_changes()
    {
        var lazy = Counted(new() { ["a"] = "shared " });

        var texts = await Task.WhenAll(
            Enumerable
                .Range(0, 8)
                .Select(index =>
                    Task.Run(() =>
                    {
                        using var box = new Sandbox(new() { ["lazy"] = lazy });
                        File.AppendAllText("lazy/a", $"{index}");
                        return File.ReadAllText("lazy/a");
                    })
                )
        );

        texts.ShouldBe(Enumerable.Range(0, 8).Select(index => $"shared {index}"));
        calls.ShouldBe(1);
    }

    [TestMethod]
    public void A_failure_is_never_taken_for_a_missing_file_and_the_next_use_asks_again()
    {
        var lazy = Mock.LazyDirectory(() =>
            ++calls switch
            {
                1 => throw new FileNotFoundException("no archive"),
                2 => null,
                _ => new() { ["a"] = "1" },
            }
        );
        using var box = new Sandbox(new() { ["lazy"] = lazy });

        Should
            .Throw<InvalidOperationException>(() => File.Exists("lazy/a"))
            .InnerException.ShouldBeOfType<FileNotFoundException>();
        Should
            .Throw<InvalidOperationException>(() => Directory.GetFiles("lazy"))
            .Message.ShouldContain("returned null");
        box.Fs.OpenFiles.ShouldBeEmpty();
        File.ReadAllText("lazy/a").ShouldBe("1");
    }

    [TestMethod]
    public void A_directory_that_needs_itself_is_an_error()
    {
        MockScope scope = null;
        MockDirectory loop = null;
        loop = Mock.LazyDirectory(() => new() { ["again"] = loop });
        using var box = new Sandbox(
            new()
            {
                ["loop"] = loop,
                ["lazy"] = Mock.LazyDirectory(() => new() { ["a"] = scope["lazy/b"] }),
            }
        );
        scope = box.Fs;

        Should
            .Throw<InvalidOperationException>(() => File.Exists("lazy/a"))
            .Message.ShouldContain("uses its own directory");
        Should
            .Throw<InvalidOperationException>(() => File.Exists("loop/a"))
            .Message.ShouldContain("'again' is a tree that contains itself");
    }

    [TestMethod]
    [DataRow("/abs", "is an absolute path")]
    [DataRow("d/../../out", "climbs out")]
    [DataRow("d//a", "has an empty name")]
    [DataRow("d/", "names a directory")]
    [DataRow("file/a", "needs 'file' to be a directory")]
    [DataRow("./file", "is at the same path")]
    public void A_bad_key_is_named(string key, string problem)
    {
        using var box = new Sandbox(
            new() { ["lazy"] = Counted(new() { ["file"] = "", [key] = "" }) }
        );

        Should
            .Throw<InvalidOperationException>(() => Listing("lazy"))
            .Message.ShouldContain($"the key '{key}' {problem}");
    }

    [TestMethod]
    public void A_hard_link_cannot_lead_out_of_it()
    {
        using var box = new Sandbox(
            new() { ["out"] = "", ["lazy"] = Counted(new() { ["hard"] = Mock.HardLink("../out") }) }
        );

        Should
            .Throw<InvalidOperationException>(() => Listing("lazy"))
            .Message.ShouldContain("'hard' is a hard link to '../out'");
    }

    private MockDirectory Counted(MockTree tree) =>
        Mock.LazyDirectory(() =>
        {
            Interlocked.Increment(ref calls);
            return tree;
        });
}
