using System.Collections.Concurrent;
using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Lending;

/// <summary>While a directory is lent the disk alone has it: for the scope's members, for watchers, and for the current directory.</summary>
[TestClass]
public class OneOwnerTests
{
    [TestMethod]
    public void The_scopes_members_see_the_real_folder()
    {
        using var box = new Sandbox(new() { ["work/old"] = "old", ["work/gone"] = "" });
        using var lent = box.Fs.Lend("work");
        using var saved = new RealFolder();
        Mock.Bypass(() =>
        {
            File.WriteAllText(Path.Join(lent.Path, "new"), "new");
            File.WriteAllText(Path.Join(lent.Path, "old"), "changed");
            File.Delete(Path.Join(lent.Path, "gone"));
        });

        box.Fs["work/deep/set"] = "set";

        (box.Fs["work/old"], box.Fs.Find("work/new").Length, box.Fs.Find("work/gone")).ShouldBe(
            ("changed", 3, null)
        );
        Should
            .Throw<FileNotFoundException>(() => box.Fs["work/deep"])
            .Message.ShouldContain("That is a directory");
        Should.Throw<IOException>(() => box.Fs["work/deep"] = "");
        Mock.Bypass(() => File.ReadAllText(Path.Join(lent.Path, "deep", "set"))).ShouldBe("set");
        box.Fs.Walk("work")
            .Select(entry => entry.RelativePath)
            .ShouldBe(["deep", "deep/set", "new", "old"]);
        box.Fs.Changes()
            .Select(change => $"{change.Kind} {Relative(box["work"], change.Path)}")
            .ShouldBe([
                "Created deep",
                "Created deep/set",
                "Deleted gone",
                "Created new",
                "Modified old",
            ]);
        box.Fs.SaveTo(saved.Path, "work");
        saved.Read("new").ShouldBe("new");
    }

    [TestMethod]
    public void The_scope_ignores_permissions_there_too()
    {
        var shut = OperatingSystem.IsWindows() ? Mode("444") : UnixFileMode.None;
        using var box = new Sandbox(
            new()
            {
                ["shut"] = Mock.Directory(
                    new() { ["file"] = Mock.File("old") with { Mode = shut } }
                ) with
                {
                    Mode = Mode("500"),
                },
            }
        );
        using (box.Fs.Lend())
        {
            box.Fs["shut/file"] = "new";
            box.Fs["shut/more"] = "more";
            box.Fs["shut/file"].ShouldBe("new");
            Should.Throw<UnauthorizedAccessException>(() => File.WriteAllText("shut/file", ""));
        }

        (box.Fs["shut/file"], box.Fs.Find("shut/file").Mode, box.Fs.Find("shut").Mode).ShouldBe(
            ("new", shut, Mode("500"))
        );
    }

    [TestMethod]
    public void A_watcher_from_before_the_loan_hears_each_change_once_during_and_after_it()
    {
        using var box = new Sandbox(new() { ["work/a"] = "", ["work/b"] = "" });
        var heard = new ConcurrentQueue<string>();
        using var watcher = Watch(".", heard);
        using (box.Fs.Lend("work"))
        {
            File.Delete("work/a");
            box.Fs.WaitForWatchers();
            heard.ShouldBe(["Deleted work/a"]);
            box.Fs.Add(new() { ["work/added"] = "" });
            File.Move("work/b", "work/c");
        }

        File.Delete("work/c");
        box.Fs.WaitForWatchers();

        heard.ShouldBe([
            "Deleted work/a",
            "Created work/added",
            "Renamed work/c",
            "Deleted work/c",
        ]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_watcher_follows_a_folder_that_is_made_and_renamed_in_the_loan()
    {
        using var box = new Sandbox();
        var heard = new ConcurrentQueue<string>();
        using var lent = box.Fs.Lend();
        using var watcher = Watch(".", heard);
        Action[] steps =
        [
            () => Directory.CreateDirectory("made"),
            () => File.WriteAllText("made/one", ""),
            () => Directory.Move("made", "moved"),
            lent.Dispose,
            () => File.WriteAllText("moved/two", ""),
        ];

        foreach (var step in steps)
        {
            step();
            box.Fs.WaitForWatchers();
        }

        heard.ShouldBe(["Created made", "Created made/one", "Renamed moved", "Created moved/two"]);
    }

    [TestMethod]
    public void The_current_directory_can_be_one_that_only_the_real_folder_has()
    {
        using var box = new Sandbox(new() { ["gone"] = Mock.Directory() });
        using (var lent = box.Fs.Lend())
        {
            Mock.Bypass(() => Directory.CreateDirectory(Path.Join(lent.Path, "a", "b")));
            Mock.Bypass(() => Directory.Delete(Path.Join(lent.Path, "gone")));
            Should.Throw<DirectoryNotFoundException>(() => Directory.SetCurrentDirectory("gone"));

            Directory.SetCurrentDirectory("a/b");
            File.WriteAllText("file", "text");
            Directory.GetCurrentDirectory().ShouldBe(box["a/b"]);
        }

        File.ReadAllText("file").ShouldBe("text");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void Renames_and_hard_links_come_back_with_what_a_disk_cannot_hold()
    {
        using var box = new Sandbox(
            new()
            {
                ["a/b/file"] = Mock.File("text") with { UserId = 4242 },
                ["one"] = "1",
                ["two"] = Mock.HardLink("one"),
            },
            new() { Crashable = true }
        );
        using (box.Fs.Lend())
        {
            Child.Output(
                Child.Shell("mv a/b b && mv a b/a && printf 2 >> two && ln one three", "")
            );
        }

        File.AppendAllText("three", "3");

        Listing().ShouldBe(["b", "b/a", "b/file", "one", "three", "two"]);
        (box.Fs["one"], box.Fs.Snapshot("b")["file"].UserId).ShouldBe(("123", 4242));
        box.Fs.CheckCrashes(_ => File.ReadAllText("b/file").ShouldBe("text"));
        box.Fs.Reset();
        Listing().ShouldBe(["a", "a/b", "a/b/file", "one", "two"]);
        box.Fs["two"].ShouldBe("1");
    }

    [TestMethod]
    public void Space_is_counted_as_if_the_changes_had_been_made_in_memory()
    {
        using var box = new Sandbox(
            new() { ["a/kept"] = "1234", ["a/gone"] = "12" },
            new() { Capacity = 10 }
        );
        using (box.Fs.Lend())
        {
            File.Delete("a/gone");
            Directory.Move("a", "b");
            File.WriteAllText("new", "123");
        }

        new DriveInfo(box.Root).AvailableFreeSpace.ShouldBe(3);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_lock_holds_on_both_sides_of_a_loan(bool isLockedBefore)
    {
        using var box = new Sandbox(new() { ["file"] = "text" });
        var held = isLockedBefore ? box.Fs.Lock("file") : null;
        using (box.Fs.Lend())
        {
            held ??= box.Fs.Lock("file");
            box.Fs.Changes().ShouldBeEmpty();
            Should.Throw<IOException>(() => File.ReadAllText("file"));
        }

        Should.Throw<IOException>(() => File.ReadAllText("file"));
        held.Dispose();
        File.ReadAllText("file").ShouldBe("text");
    }

    [TestMethod]
    public void A_mapped_file_keeps_a_loan_from_beginning_and_from_ending()
    {
        using var box = new Sandbox(new() { ["file"] = "abc" });
        using (var map = MemoryMappedFile.CreateFromFile("file"))
        using (map.CreateViewAccessor())
        {
            Should
                .Throw<IOException>(() => box.Fs.Lend())
                .Message.ShouldContain($"'{box["file"]}' is open");
        }

        var lent = box.Fs.Lend();
        using (var map = MemoryMappedFile.CreateFromFile("file"))
        using (var view = map.CreateViewAccessor())
        {
            Should.Throw<IOException>(lent.Dispose).Message.ShouldContain("End that first");
            view.Write(0, (byte)'X');
        }

        lent.Dispose();
        (box.Fs["file"], Mock.Bypass(() => Path.Exists(lent.Path))).ShouldBe(("Xbc", false));
    }

    [TestMethod]
    public void A_file_with_a_name_outside_cannot_be_lent()
    {
        using var box = new Sandbox(new() { ["work/a"] = "a", ["b"] = Mock.HardLink("work/a") });

        Should
            .Throw<IOException>(() => box.Fs.Lend("work"))
            .Message.ShouldContain("has a hard link outside");

        File.AppendAllText("b", "1");
        box.Fs["work/a"].ShouldBe("a1");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.OSX)]
    [DataRow("out/log", "out/log", "work/moved", "work/moved")]
    [DataRow("out/log", "out", "work/moved", "work/moved/log")]
    [DataRow("work/in/log", "work/in/log", "moved", "moved")]
    [DataRow("work/in/log", "work/in", "moved", "moved/log")]
    public void A_file_that_is_being_written_does_not_cross_the_border(
        string file,
        string from,
        string to,
        string movedFile
    )
    {
        using var box = new Sandbox(new() { ["out/log"] = "", ["work/in/log"] = "" });
        using (box.Fs.Lend("work"))
        {
            var share = FileShare.Read | FileShare.Delete;
            using (var writer = new FileStream(file, FileMode.Open, FileAccess.Write, share))
            {
                writer.Write("text"u8);

                Should
                    .Throw<RealDiskException>(() => Directory.Move(from, to))
                    .Message.ShouldContain("log' is still open for writing");
            }

            Directory.Move(from, to);
        }

        box.Fs[movedFile].ShouldBe("text");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow("out/file", "work/folder")]
    [DataRow("work/file", "out/folder")]
    [DataRow("out/file", "work/file/below")]
    [DataRow("work/file", "out/missing/below")]
    [DataRow("out/missing", "work/file/below")]
    public void A_move_across_the_border_fails_as_any_other(string from, string to)
    {
        MockTree folder = new() { ["file"] = "", ["folder"] = Mock.Directory() };
        using var box = new Sandbox(
            new() { ["out"] = Mock.Directory(folder), ["work"] = Mock.Directory(folder) }
        );
        var expected = Should.Throw<Exception>(() => File.Move(from, to, overwrite: true));
        using var lent = box.Fs.Lend("work");

        var actual = Should.Throw<Exception>(() => File.Move(from, to, overwrite: true));

        (actual.GetType(), actual.Message).ShouldBe((expected.GetType(), expected.Message));
    }

    [TestMethod]
    public void A_handle_that_was_opened_by_the_real_path_comes_back_too()
    {
        using var box = new Sandbox();
        var lent = box.Fs.Lend();
        using var stream = File.Create(Path.Join(lent.Path, "log"), bufferSize: 0);
        stream.Write("one"u8);

        lent.Dispose();
        stream.Write("two"u8);

        box.Fs["log"].ShouldBe("onetwo");
    }

    [TestMethod]
    public void A_directory_in_a_loan_shares_its_folder_and_one_around_a_loan_is_refused()
    {
        using var box = new Sandbox(new() { ["work/inner/file"] = "text" });
        var outer = box.Fs.Lend("work");
        using var inner = box.Fs.Lend("work/inner");

        outer.Dispose();

        inner.Path.ShouldBe(Path.Join(outer.Path, "inner"));
        File.ReadAllText(Path.Join(inner.Path, "file")).ShouldBe("text");
        Should
            .Throw<InvalidOperationException>(() => box.Fs.Lend())
            .Message.ShouldContain("outer directory first");
    }

    [TestMethod]
    public void The_test_may_move_files_in_from_another_loan_and_from_a_real_folder()
    {
        using var real = new RealFolder();
        var listed = real.Write("listed", "real");
        using var box = new Sandbox(
            new() { ["a/deep/file"] = "text", ["b"] = Mock.Directory() },
            new() { Passthrough = [real.Path] }
        );
        using (box.Fs.Lend("a"))
        using (box.Fs.Lend("b"))
        {
            Directory.Move("a/deep", "b/deep");
            File.Move(listed, "b/listed");
            File.AppendAllText("b/deep/file", "!");
        }

        (box.Fs["b/deep/file"], box.Fs["b/listed"]).ShouldBe(("text!", "real"));
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_file_with_a_name_outside_the_folder_is_never_changed()
    {
        using var real = new RealFolder();
        var old = real.Write("old", "real");
        using var box = new Sandbox(new() { ["own"] = "own" });
        using (var lent = box.Fs.Lend())
        {
            Mock.Bypass(() =>
                Child.Output(Child.Shell($"ln {old} in && ln own {real["out"]}", "", lent.Path))
            );

            foreach (var path in new[] { "in", "own", Path.Join(lent.Path, "in") })
            {
                Should
                    .Throw<RealDiskException>(() => File.WriteAllText(path, ""))
                    .Message.ShouldContain("hard link");
            }

            File.Delete("own");
        }

        (real.Read("old"), real.Read("out"), box.Fs["in"]).ShouldBe(("real", "own", "real"));
    }

    [TestMethod]
    public void A_child_may_be_given_a_real_file_whose_path_is_lent_in_the_mock()
    {
        using var real = new RealFolder();
        var tool = real.Write("tool.txt", "real");
        using var fs = Mock.Install(options: new() { CurrentDirectory = real.Path });
        using var lent = fs.Lend();

        Child.Output(Child.Shell($"cat {tool}", $"type {tool}")).ShouldBe("real");

        File.WriteAllText(tool, "the mock's");
        Should.Throw<RealDiskException>(() =>
            Child.Output(Child.Shell($"cat {tool}", $"type {tool}"))
        );
    }

    private static FileSystemWatcher Watch(string path, ConcurrentQueue<string> heard)
    {
        var watcher = new FileSystemWatcher(Path.GetFullPath(path))
        {
            IncludeSubdirectories = true,
        };
        watcher.Created += Note;
        watcher.Deleted += Note;
        watcher.Renamed += Note;
        watcher.EnableRaisingEvents = true;
        return watcher;

        void Note(object sender, FileSystemEventArgs change) =>
            heard.Enqueue($"{change.ChangeType} {change.Name.Replace('\\', '/')}");
    }
}
