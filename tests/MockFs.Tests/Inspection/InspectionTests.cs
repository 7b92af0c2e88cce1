using MockFs.Inspection;

namespace MockFs.Tests.Inspection;

[TestClass]
public class InspectionTests
{
    [TestMethod]
    public void A_snapshot_is_unaffected_by_later_writes_and_installs_again()
    {
        using var box = new Sandbox(new() { ["d/a"] = "1" });
        var (whole, part) = (box.Fs.Snapshot(), box.Fs.Snapshot("d"));
        File.WriteAllText("d/a", "2");

        using var second = new Sandbox(part);
        File.ReadAllText("a").ShouldBe("1");
        using var third = Mock.Install(MockTree.FromJson(whole.ToJson()));
        File.ReadAllText(box["d/a"]).ShouldBe("1");
        Should
            .Throw<DirectoryNotFoundException>(() => box.Fs.Snapshot("d/a"))
            .Message.ShouldContain("That is a file");
    }

    [TestMethod]
    public void Reset_takes_back_what_an_open_view_wrote()
    {
        using var box = new Sandbox(new() { ["a"] = "1" });
        using var map = System.IO.MemoryMappedFiles.MemoryMappedFile.CreateFromFile("a");
        using var view = map.CreateViewAccessor();
        view.Write(0, (byte)'2');

        box.Fs.Reset();

        box.Fs["a"].ShouldBe("1");
    }

    [TestMethod]
    public void Snapshots_share_content()
    {
        using var box = new Sandbox(new() { ["big"] = new byte[20_000_000] });
        var allocated = GC.GetAllocatedBytesForCurrentThread();

        using var copy = new Sandbox(box.Fs.Snapshot("."));

        new FileInfo("big").Length.ShouldBe(20_000_000);
        (GC.GetAllocatedBytesForCurrentThread() - allocated).ShouldBeLessThan(500_000);
    }

    [TestMethod]
    public void Changes_compare_with_the_installed_tree()
    {
        using var box = new Sandbox(
            new()
            {
                ["edit"] = "1",
                ["same"] = "1",
                ["swap"] = "1",
                ["mode"] = "1",
                ["gone/a"] = "1",
                ["kind"] = "1",
                ["back"] = "1",
                ["twin"] = Mock.HardLink("edit"),
            }
        );

        File.WriteAllText("edit", "2");
        File.WriteAllText("same", "1");
        File.WriteAllText("swap.tmp", "1");
        File.Move("swap.tmp", "swap", overwrite: true);
        File.SetAttributes("mode", FileAttributes.ReadOnly);
        Directory.Move("gone", "new");
        File.Delete("kind");
        Directory.CreateDirectory("kind");
        File.Move("back", "away");
        File.Move("away", "back");

        box.Fs.Changes()
            .Select(change => $"{change.Kind} {Relative(box.Root, change.Path)}")
            .ShouldBe([
                "Modified edit",
                "Deleted gone",
                "Deleted gone/a",
                "Deleted kind",
                "Created kind",
                "Modified mode",
                "Created new",
                "Created new/a",
                "Modified twin",
            ]);
    }

    [TestMethod]
    public void Reset_returns_to_the_installed_state_again_and_again()
    {
        using var box = new Sandbox(
            new()
            {
                ["a"] = "1",
                ["d/b"] = "2",
                ["twin"] = Mock.HardLink("a"),
            },
            new() { Capacity = 100 }
        );
        var (installed, free) = (
            box.Fs.Snapshot().ToJson(),
            new DriveInfo(box.Root).AvailableFreeSpace
        );

        for (var round = 0; round < 2; round++)
        {
            File.AppendAllText("twin", "more");
            Directory.CreateDirectory("e");
            Directory.Move("d", "e/d");
            File.Move("a", "e/d/b", overwrite: true);
            box.Fs.Add(new() { ["added/c"] = "3" });
            Directory.SetCurrentDirectory("e");
            box.Fs.Reset();

            (
                box.Fs.Snapshot().ToJson(),
                Directory.GetCurrentDirectory(),
                new DriveInfo(box.Root).AvailableFreeSpace
            ).ShouldBe((installed, box.Root, free));
        }
    }

    [TestMethod]
    public void The_indexer_gets_and_sets_text_and_makes_parents()
    {
        using var box = new Sandbox(
            new()
            {
                ["link"] = Mock.Symlink("target"),
                ["marked"] = Mock.File("é", System.Text.Encoding.Unicode),
            },
            new() { Capacity = 20 }
        );

        box.Fs["a/b/c"] = "first";
        box.Fs["a/b/c"] = "é";
        box.Fs["link"] = "through";

        (File.ReadAllText("a/b/c"), File.ReadAllText("target"), box.Fs["marked"]).ShouldBe(
            ("é", "through", "é")
        );
        Should
            .Throw<FileNotFoundException>(() => box.Fs["missing"])
            .FileName.ShouldBe(box["missing"]);
        Should.Throw<IOException>(() => box.Fs["a"] = "").Message.ShouldContain("is a directory");
        Should
            .Throw<IOException>(() => box.Fs["big"] = new string('x', 20))
            .Message.ShouldContain("Capacity");
    }

    [TestMethod]
    public void Inspection_ignores_permissions_and_faults_and_leaves_access_times_alone()
    {
        var shut = new MockTree
        {
            ["a"] = Mock.File("1") with
            {
                Mode = UnixFileMode.None,
                LastAccessTime = DateTimeOffset.UnixEpoch,
            },
        };
        using var box = new Sandbox(
            new()
            {
                ["d"] = Mock.Directory(shut) with
                {
                    Mode = UnixFileMode.None,
                    LastAccessTime = DateTimeOffset.UnixEpoch,
                },
            }
        );
        Should.Throw<UnauthorizedAccessException>(() => File.ReadAllText("d/a"));
        using var fault = box.Fs.Fail(FileOperation.All, "**", FileError.IOError);

        box.Fs["d/a"].ShouldBe("1");
        box.Fs.Snapshot("d").ToJson(metadata: false).ShouldContain("\"a\": \"1\"");

        box.Fs.Walk()
            .Select(entry => entry.LastAccessTime)
            .ShouldBe([DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch]);
    }

    [TestMethod]
    public void Trees_and_scopes_are_drawn_as_the_tree_command_does()
    {
        using var box = new Sandbox(
            new()
            {
                ["b/d"] = "",
                ["b/c/e"] = "",
                ["z"] = Mock.Symlink("b"),
            }
        );

        box.Fs.Snapshot(".")
            .ToString()
            .ShouldBe(".\n├── b\n│   ├── c\n│   │   └── e\n│   └── d\n└── z -> b");
        box.Fs.ToString().ShouldStartWith(Path.GetPathRoot(box.Root).Replace('\\', '/') + "\n└── ");
        box.Fs.ToString().ShouldEndWith("    └── z -> b");
    }

    [TestMethod]
    public void The_debugger_sees_the_tree_the_changes_and_the_open_files()
    {
        using var box = new Sandbox();
        using var stream = File.Create("new");

        var view = new ScopeDebugView(box.Fs);

        view.Drawing.ShouldEndWith("new");
        (
            view.Changes.Single().Path,
            view.OpenFiles.Single().Path,
            view.Tree[box["new"].Replace('\\', '/')].ToString()
        ).ShouldBe((box["new"], box["new"], "file of 0 bytes"));
    }
}
