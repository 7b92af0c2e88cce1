using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Routing;

[TestClass]
public sealed class PassthroughTests : IDisposable
{
    private readonly RealFolder real = new();

    public PassthroughTests()
    {
        real.Write("open/a.txt", "real");
        real.Write("opener/b.txt", "hidden");
    }

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void Listed_paths_are_real_by_whole_names_after_dots_are_resolved()
    {
        using var box = Install();

        File.AppendAllText(Path.Join(real.Path, "opener", "..", "open", "a.txt"), "!");
        File.WriteAllText(Path.Join(real.Path, "open", "..", "c.txt"), "mocked");

        real.Read("open/a.txt").ShouldBe("real!");
        File.Exists(real["opener/b.txt"]).ShouldBeFalse();
        (real.Has("c.txt"), box.Fs[real["c.txt"]]).ShouldBe((false, "mocked"));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_change_is_judged_by_where_its_path_leads(bool overlay)
    {
        File.CreateSymbolicLink(real["open/out"], "../opener");
        File.CreateSymbolicLink(real["open/in"], "out/../open/a.txt");
        File.CreateSymbolicLink(real["open/null"], "/dev/null");
        File.CreateSymbolicLink(real["open/loop"], "loop");
        File.CreateSymbolicLink(real["named"], "open");
        using var box = new Sandbox(
            options: new() { Overlay = overlay, Passthrough = [real["named"]] }
        );

        File.AppendAllText(real["named/in"], "1");
        File.AppendAllText(real["open/in"], "2");
        File.WriteAllText(real["open/null"], "gone");

        Should.Throw<IOException>(() => File.WriteAllText(real["open/loop"], ""));
        Should
            .Throw<RealDiskException>(() => File.Delete(real["open/out/b.txt"]))
            .Path.ShouldBe(real["opener/b.txt"]);
        (real.Read("open/a.txt"), File.ReadAllText(real["open/out/b.txt"])).ShouldBe(
            ("real12", "hidden")
        );
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_real_link_leads_into_a_listed_path_only_while_the_overlay_shows_it()
    {
        File.CreateSymbolicLink(real["link"], "open");
        using var box = new Sandbox(
            options: new() { Overlay = true, Passthrough = [real["open"]] }
        );

        File.WriteAllText(real["link/a.txt"], "through");
        File.Delete(real["link"]);
        Directory.CreateSymbolicLink(real["link"], "opener");
        File.WriteAllText(real["link/a.txt"], "in memory");

        (real.Read("open/a.txt"), real.Has("opener/a.txt")).ShouldBe(("through", false));
    }

    [TestMethod]
    public void Files_are_copied_moved_and_replaced_across_the_border()
    {
        using var box = Install(
            new()
            {
                ["m.txt"] = "mocked",
                ["n.txt"] = "new",
                ["o.txt"] = "over",
            }
        );

        File.Copy(real["open/a.txt"], "in.txt");
        File.Copy("m.txt", real["open/copy.txt"]);
        File.Move("m.txt", real["open/moved.txt"]);
        File.Move(real["open/copy.txt"], "back.txt");
        File.Move("o.txt", real["open/moved.txt"], overwrite: true);
        File.Replace("n.txt", real["open/a.txt"], "backup.txt");

        Listing()
            .Select(name => $"{name}={box.Fs[name]}")
            .ShouldBe(["back.txt=mocked", "backup.txt=real", "in.txt=real"]);
        Listing(real["open"])
            .Select(name => $"{name}={real.Read($"open/{name}")}")
            .ShouldBe(["a.txt=new", "moved.txt=over"]);
        Should.Throw<IOException>(() => File.Move("in.txt", real["open/a.txt"]));
        real.Read("open/a.txt").ShouldBe("new");
    }

    [TestMethod]
    public void An_entry_that_comes_to_lie_on_a_real_path_does_not_lead_a_delete_into_it()
    {
        using var box = Install(new() { ["tree/open/a.txt"] = "mocked" });
        Directory.Delete(real.Path);
        Directory.Move("tree", real.Path);

        Listing(real.Path).ShouldBeEmpty();
        Outcome(() => Directory.Delete(real.Path, recursive: true));

        real.Read("open/a.txt").ShouldBe("real");
    }

    [TestMethod]
    public void An_empty_file_keeps_its_time_across_the_border()
    {
        using var box = Install(
            new()
            {
                ["empty"] = Mock.File() with
                {
                    LastWriteTime = DateTimeOffset.UnixEpoch.AddYears(30),
                },
            }
        );

        File.Move("empty", real["open/empty"]);

        Mock.Bypass(() => File.GetLastWriteTimeUtc(real["open/empty"])).Year.ShouldBe(2000);
    }

    [TestMethod]
    public void Directories_move_across_the_border()
    {
        using var box = Install(new() { ["tree/sub/a.txt"] = "1" });

        Directory.Move("tree", real["open/tree"]);
        (real.Read("open/tree/sub/a.txt"), Directory.Exists("tree")).ShouldBe(("1", false));

        Directory.Move(real["open/tree"], "back");
        (box.Fs["back/sub/a.txt"], real.Has("open/tree")).ShouldBe(("1", false));
    }

    [TestMethod]
    public void The_current_directory_can_pass_through_without_moving_the_real_one()
    {
        var before = Directory.GetCurrentDirectory();
        using var box = Install();

        Directory.SetCurrentDirectory(real["open"]);

        File.ReadAllText("a.txt").ShouldBe("real");
        Mock.Bypass(Directory.GetCurrentDirectory).ShouldBe(before);
        Should.Throw<DirectoryNotFoundException>(() => Directory.SetCurrentDirectory("missing"));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_link_with_a_relative_path_is_made_in_the_mocks_current_directory()
    {
        // The real current directory has no such folder, so a link that went there would fail.
        var folder = $"mockfs-{Guid.NewGuid():N}";
        real.Write($"open/{folder}/a.txt", "linked");
        using var box = Install();
        Directory.SetCurrentDirectory(real["open"]);

        File.CreateSymbolicLink($"{folder}/link", "a.txt");

        real.Read($"open/{folder}/link").ShouldBe("linked");
        Should
            .Throw<IOException>(() => File.CreateSymbolicLink($"{folder}/link", "a.txt"))
            .Message.ShouldContain("already exists");
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Deleting_a_loaded_or_overlaid_parent_leaves_the_real_path_alone(bool overlay)
    {
        using var box = new Sandbox(
            overlay ? null : new() { [real.Path] = Mock.Load(real.Path) },
            new() { Overlay = overlay, Passthrough = [real["open"]] }
        );

        Listing(real.Path).ShouldBe(["opener", "opener/b.txt"]);
        Directory.Delete(real.Path, recursive: true);

        (real.Read("open/a.txt"), real.Read("opener/b.txt")).ShouldBe(("real", "hidden"));
    }

    [TestMethod]
    public void A_directory_cannot_move_into_itself_across_the_border()
    {
        using var box = Install();

        Should.Throw<IOException>(() => Directory.Move(real.Path, real["open/inner"]));

        real.Has("open/inner").ShouldBeFalse();
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_move_that_would_merge_two_real_files_fails_and_keeps_both()
    {
        real.Write("open/tree/a", "small");
        real.Write("open/tree/A", "capital");
        using var box = new Sandbox(
            options: new() { CaseSensitive = false, Passthrough = [real["open"]] }
        );

        Should.Throw<IOException>(() => Directory.Move(real["open/tree"], "tree"));

        (real.Read("open/tree/a"), real.Read("open/tree/A")).ShouldBe(("small", "capital"));
    }

    [TestMethod]
    public async Task A_watcher_on_a_real_path_hears_the_disk()
    {
        using var box = Install();
        using var watcher = new FileSystemWatcher(real["open"]);
        var created = new TaskCompletionSource<string>();
        watcher.Created += (_, change) => created.TrySetResult(change.Name);
        watcher.EnableRaisingEvents = true;

        real.Write("open/new.txt", "");

        (await created.Task.WaitAsync(TimeSpan.FromMinutes(1))).ShouldBe("new.txt");
    }

    [TestMethod]
    public void The_mock_refuses_to_hold_what_would_never_be_seen()
    {
        Should
            .Throw<ArgumentException>(() => Install(new() { [real["open/x"]] = "" }))
            .Message.ShouldContain("Passthrough");
        using var box = Install();

        Should
            .Throw<ArgumentException>(() => box.Fs[real["open/x"]] = "")
            .Message.ShouldContain("Passthrough");
        Should
            .Throw<FileNotFoundException>(() => box.Fs[real["open/a.txt"]])
            .Message.ShouldContain("passes through");
        Should.Throw<ArgumentException>(() =>
            box.Fs.Fail(FileOperation.All, real["open"] + "/*", FileError.IOError)
        );
    }

    [TestMethod]
    public void A_native_database_and_System_IO_share_a_file()
    {
        using var box = Install();
        using (
            var connection = new SqliteConnection(
                $"Data Source={real["open/app.db"]};Pooling=False"
            )
        )
        {
            connection.Open();
            using var command = new SqliteCommand(
                "create table t (x); insert into t values (1);",
                connection
            );
            command.ExecuteNonQuery();
        }

        File.Copy(real["open/app.db"], "backup.db");

        box.Fs["backup.db"].ShouldStartWith("SQLite format 3");
    }

    private Sandbox Install(MockTree config = null) =>
        new(config, new() { Passthrough = [real["open"] + Path.DirectorySeparatorChar] });
}
