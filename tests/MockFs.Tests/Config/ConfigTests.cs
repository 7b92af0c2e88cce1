using System.Text;

namespace MockFs.Tests.Config;

[TestClass]
public class ConfigTests
{
    private static readonly DateTimeOffset Then = new DateTimeOffset(
        2001,
        2,
        3,
        4,
        5,
        6,
        TimeSpan.FromHours(2)
    ).AddTicks(1234567);

    public static IEnumerable<(string Key, string Problem, Func<MockTree> Config)> BadConfigs =>
        [
            ("a/b", "to be a directory", () => new() { ["a"] = "", ["a/b"] = "" }),
            ("a", "same path", () => new() { ["a/b"] = "", ["a"] = "" }),
            ("a/b", "same path", () => new()
                {
                    ["a/b"] = "",
                    ["a"] = new MockTree { ["b"] = "" },
                }),
            ("./a", "same path", () => new() { ["a"] = "", ["./a"] = "" }),
            ("", "empty", () => new() { [""] = "" }),
            ("a//b", "empty name", () => new() { ["a//b"] = "" }),
            ("a/", "names a directory", () => new() { ["a/"] = "" }),
            ("a\0", "does not allow", () => new() { ["a\0"] = "" }),
            (new string('n', 256), "too long", () => new() { [new string('n', 256)] = "" }),
            ("d/link", "no file", () => new() { ["d/link"] = Mock.HardLink("nothing") }),
            ("link", "no file", () => new() { ["d/a"] = "", ["link"] = Mock.HardLink("d") }),
            ("d//a", "absolute", () => new() { ["d"] = new MockTree { ["/a"] = "" } }),
            ("a", "Mode", () =>
                new() { ["a"] = Mock.File() with { Mode = (UnixFileMode)0x10000 } }
            ),
            ("a/loop", "contains itself", Cycle),
        ];

    [TestMethod]
    public void Keys_split_at_any_depth_and_directories_merge()
    {
        using var box = new Sandbox(
            new()
            {
                ["a/b/c.txt"] = "é",
                ["a"] = new MockTree
                {
                    ["b/d.bin"] = new byte[] { 8, 6, 7 },
                    ["empty"] = new MockTree(),
                },
                ["a/b/../e"] = Mock.File(),
                ["."] = Mock.Directory(new() { ["f/"] = Mock.Directory() }),
            }
        );

        Listing().ShouldBe(["a", "a/b", "a/b/c.txt", "a/b/d.bin", "a/e", "a/empty", "f"]);
        File.ReadAllBytes("a/b/c.txt").ShouldBe([0xC3, 0xA9]);
        File.ReadAllBytes("a/b/d.bin").ShouldBe([8, 6, 7]);
    }

    [TestMethod]
    public void Text_with_an_encoding_is_what_WriteAllText_writes()
    {
        using var box = new Sandbox(new() { ["declared"] = Mock.File("é", Encoding.Unicode) });

        File.WriteAllText("written", "é", Encoding.Unicode);

        File.ReadAllBytes("declared").ShouldBe(File.ReadAllBytes("written"));
    }

    [TestMethod]
    public void A_config_is_reusable_and_never_changed()
    {
        var bytes = new byte[] { 1, 2 };
        var config = new MockTree { ["a"] = bytes };
        using (new Sandbox(config))
        {
            using var stream = File.OpenWrite("a");
            stream.WriteByte(9);
        }

        using var second = new Sandbox(config);

        bytes.ShouldBe([1, 2]);
        File.ReadAllBytes("a").ShouldBe([1, 2]);
    }

    [TestMethod]
    public void Declared_metadata_reads_back_exactly()
    {
        var times = Mock.File() with
        {
            CreationTime = Then.AddDays(9),
            LastWriteTime = Then,
            LastAccessTime = Then.AddDays(1),
        };
        using var box = new Sandbox(
            new()
            {
                ["file"] = times with
                {
                    Attributes = FileAttributes.ReadOnly | FileAttributes.Hidden,
                },
                ["dir"] = Mock.Directory() with { LastWriteTime = Then },
                ["dir/later"] = "",
            }
        );

        var file = new FileInfo("file");

        (file.CreationTimeUtc, file.LastWriteTimeUtc, file.LastAccessTimeUtc).ShouldBe(
            (Then.AddDays(9).UtcDateTime, Then.UtcDateTime, Then.AddDays(1).UtcDateTime)
        );
        file.Attributes.ShouldBe(FileAttributes.ReadOnly | FileAttributes.Hidden);
        Directory.GetLastWriteTimeUtc("dir").ShouldBe(Then.UtcDateTime);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void Modes_default_to_the_umask_and_a_declared_one_is_exact()
    {
        using var box = new Sandbox(
            new() { ["d/f"] = "", ["exact"] = Mock.File() with { Mode = Mode("4777") } },
            new() { Umask = Mode("027") }
        );
        File.WriteAllText("new", "");

        new[] { "d", "d/f", "exact", "new" }
            .Select(File.GetUnixFileMode)
            .ShouldBe([Mode("750"), Mode("640"), Mode("4777"), Mode("640")]);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Permissions_bind_even_root_unless_the_mock_is_privileged(bool privileged)
    {
        using var box = new Sandbox(
            new()
            {
                ["secret"] = Mock.File("x") with { Mode = UnixFileMode.None },
                ["theirs"] = Mock.File("x") with
                {
                    Mode = Mode("640"),
                    UserId = 4321,
                    GroupId = 4321,
                },
            },
            new() { Privileged = privileged }
        );

        new[] { "secret", "theirs" }.ShouldAllBe(name =>
            Outcome(() => File.ReadAllText(name))
                .StartsWith(privileged ? "ok" : nameof(UnauthorizedAccessException))
        );
    }

    [TestMethod]
    public void Links_may_be_declared_before_their_targets()
    {
        using var box = new Sandbox(
            new()
            {
                ["second"] = Mock.HardLink("alias"),
                ["alias"] = Mock.HardLink("data/a"),
                ["current"] = Mock.Symlink("data"),
                ["data/a"] = "1",
            }
        );

        File.AppendAllText("second", "2");

        File.ReadAllText("current/a").ShouldBe("12");
        new DirectoryInfo("current").LinkTarget.ShouldBe("data");
        Directory.Exists("current").ShouldBeTrue();
    }

    [TestMethod]
    [DynamicData(nameof(BadConfigs))]
    public void A_bad_config_names_the_key_and_installs_nothing(
        string key,
        string problem,
        Func<MockTree> config
    )
    {
        var failure = Should.Throw<ArgumentException>(() => Mock.Install(config()));

        failure.Message.ShouldContain($"'{key}'");
        failure.Message.ShouldContain(problem);
        Mock.Current.ShouldBeNull();
    }

    [TestMethod]
    public void A_null_item_and_a_repeated_Add_name_the_key()
    {
        Should
            .Throw<ArgumentException>(() => new MockTree { ["a.txt"] = (string)null })
            .Message.ShouldContain("'a.txt'");
        Should
            .Throw<ArgumentException>(() => new MockTree { { "a.txt", "1" }, { "a.txt", "2" } })
            .Message.ShouldContain("'a.txt'");
        Should.Throw<ArgumentException>(() => Mock.Symlink(""));
        Should.Throw<ArgumentOutOfRangeException>(() => Mock.SparseFile(-1));
    }

    [TestMethod]
    public void Add_adds_everything_or_nothing()
    {
        using var box = new Sandbox(new() { ["d/old"] = "1" });

        box.Fs.Add(new() { ["d/new"] = "2" });
        Should
            .Throw<ArgumentException>(() => box.Fs.Add(new() { ["e/f"] = "3", ["d/old"] = "4" }))
            .Message.ShouldContain("'d/old'");

        Listing().ShouldBe(["d", "d/new", "d/old"]);
        File.ReadAllText("d/old").ShouldBe("1");
    }

    [TestMethod]
    public void A_tree_is_read_by_path_however_its_keys_are_split()
    {
        var tree = new MockTree { ["a/b"] = new MockTree { ["c"] = "text" } };

        ((MockFile)tree["a/b/c"]).ReadAllText().ShouldBe("text");
        Should.Throw<KeyNotFoundException>(() => tree["a/b/d"]);
    }

    [TestMethod]
    public void A_computed_file_is_computed_at_each_open_until_it_is_written()
    {
        var opens = 0;
        using var box = new Sandbox(
            new()
            {
                ["n"] = Mock.File(() => $"open {++opens}"),
                ["bad"] = Mock.File(byte[] () => throw new FormatException()),
            }
        );

        (File.Exists("n"), opens).ShouldBe((true, 0));
        (File.ReadAllText("n"), File.ReadAllText("n")).ShouldBe(("open 1", "open 2"));
        File.AppendAllText("n", "!");
        File.ReadAllText("n").ShouldBe("open 3!");
        Should.Throw<FormatException>(() => File.ReadAllText("bad"));
        box.Fs.OpenFiles.ShouldBeEmpty();
    }

    [TestMethod]
    public void A_sparse_file_takes_none_of_the_capacity()
    {
        using var box = new Sandbox(
            new() { ["huge"] = Mock.SparseFile(1L << 40) },
            new() { Capacity = 10 }
        );
        using var stream = File.OpenRead("huge");

        stream.Position = stream.Length - 1;

        (stream.Length, stream.ReadByte()).ShouldBe((1L << 40, 0));
    }

    [TestMethod]
    public void A_computed_file_that_reads_itself_is_an_error_and_leaves_nothing_open()
    {
        using var box = new Sandbox(
            new()
            {
                ["a"] = Mock.File(() => File.ReadAllText("a")),
                ["b"] = Mock.File(() => Mock.Current["b"]),
            }
        );

        Should
            .Throw<InvalidOperationException>(() => File.ReadAllText("a"))
            .Message.ShouldContain("its own file");
        Should
            .Throw<InvalidOperationException>(() => box.Fs["b"])
            .Message.ShouldContain("its own file");
        box.Fs.OpenFiles.ShouldBeEmpty();
    }

    [TestMethod]
    public void A_very_deep_tree_overflows_no_stack()
    {
        var tree = new MockTree { ["leaf"] = "deep" };
        for (var level = 0; level < 3000; level++)
        {
            tree = new() { ["d"] = tree };
        }

        var depth = 0;
        var thread = new Thread(
            () =>
            {
                using var box = new Sandbox(tree);
                using var copy = new Sandbox(MockTree.FromJson(box.Fs.Snapshot(".").ToJson()));
                copy.Fs.Reset();
                depth =
                    copy.Fs.Walk().Last().Depth
                    + copy.Fs.Changes().Count
                    + Math.Sign(copy.Fs.ToString().Length);
            },
            maxStackSize: 256 * 1024
        );
        thread.Start();
        thread.Join();

        depth.ShouldBe(3002);
    }

    private static MockTree Cycle()
    {
        var tree = new MockTree();
        tree["a"] = new MockTree { ["loop"] = tree };
        return tree;
    }
}
