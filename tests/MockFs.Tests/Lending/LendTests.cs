namespace MockFs.Tests.Lending;

[TestClass]
public class LendTests
{
    [TestMethod]
    public void A_child_works_in_the_copy_and_its_changes_come_back()
    {
        using var box = new Sandbox(
            new()
            {
                ["repo/sub/in"] = "text",
                ["repo/old/deep"] = "",
                ["repo/same"] = "same",
                ["repo/mine"] = "",
                ["outside"] = "",
            }
        );
        var start = Child.Shell(
            "cp in out && echo more>> in",
            "copy in out && echo more>> in",
            "repo/sub"
        );
        string folder;

        using (var lent = box.Fs.Lend("repo"))
        {
            folder = lent.Path;
            Child.Output(start);
            Directory.Delete(Path.Join(lent.Path, "old"), recursive: true);
            File.WriteAllText(Path.Join(lent.Path, "old"), "now a file");
            File.WriteAllText("repo/mine", "written meanwhile");
            File.ReadAllText("repo/sub/out").ShouldBe("text");
        }

        Listing()
            .Where(File.Exists)
            .Select(name => $"{name}={box.Fs[name].Trim()}")
            .ShouldBe([
                "outside=",
                "repo/mine=written meanwhile",
                "repo/old=now a file",
                "repo/same=same",
                "repo/sub/in=textmore",
                "repo/sub/out=text",
            ]);
        (Mock.Bypass(() => Path.Exists(folder)), start.WorkingDirectory).ShouldBe(
            (false, "repo/sub")
        );
    }

    [TestMethod]
    public void Writing_running_and_reading_work_in_any_order()
    {
        using var box = new Sandbox(new() { ["work"] = Mock.Directory() });
        using (box.Fs.Lend("work"))
        {
            File.WriteAllText("work/in", "b\na\n");
            Child.Output(Child.Shell("sort in > out", "copy in out", "work"));
            File.ReadAllLines("work/out").Order().ShouldBe(["a", "b"]);

            File.WriteAllText("work/out", "the later write");
            box.Fs["work/out"].ShouldBe("the later write");
            box.Fs["work/set"] = "by the scope";
            Child
                .Output(Child.Shell("cat set; rm in", "type set & del in", "work"))
                .ShouldBe("by the scope");
            box.Fs.Find("work/in").ShouldBeNull();
        }

        Listing("work").ShouldBe(["out", "set"]);
        box.Fs["work/out"].ShouldBe("the later write");
    }

    [TestMethod]
    [DataRow(true, FileOptions.None)]
    [DataRow(false, FileOptions.None)]
    [DataRow(true, FileOptions.Asynchronous)]
    [DataRow(false, FileOptions.Asynchronous)]
    [DataRow(true, FileOptions.DeleteOnClose)]
    [DataRow(false, FileOptions.DeleteOnClose)]
    public async Task An_open_file_loses_no_write(bool isOpenBefore, FileOptions options)
    {
        using var box = new Sandbox();
        var stream = isOpenBefore ? Open() : null;
        using (var lent = box.Fs.Lend())
        {
            stream ??= Open();
            await stream.WriteAsync("two"u8.ToArray());
            new FileInfo(Path.Join(lent.Path, "log")).Length.ShouldBe(6);
        }

        await stream.WriteAsync("three"u8.ToArray());
        box.Fs["log"].ShouldBe("onetwothree");
        await stream.DisposeAsync();
        File.Exists("log").ShouldBe(options != FileOptions.DeleteOnClose);

        FileStream Open()
        {
            var opened = new FileStream(
                "log",
                FileMode.Create,
                FileAccess.Write,
                FileShare.None,
                0,
                options
            );
            opened.Write("one"u8);
            return opened;
        }
    }

    [TestMethod]
    public void Deleting_on_close_leaves_the_real_file_of_the_mocks_path_alone()
    {
        using var real = new RealFolder();
        var path = real.Write("file", "real");
        using var fs = Mock.Install(new() { [real.Path] = Mock.Directory() });

        using (fs.Lend(real.Path))
        {
            File.Create(path, 1, FileOptions.DeleteOnClose).Dispose();
        }

        (File.Exists(path), real.Read("file")).ShouldBe((false, "real"));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void Links_lead_into_the_folder_and_out_of_it_to_the_mock()
    {
        using var box = new Sandbox(
            new()
            {
                ["work/out"] = Mock.Symlink("../other"),
                ["other"] = "a",
                ["in"] = Mock.Symlink("work"),
            }
        );
        using var lent = box.Fs.Lend("work");

        File.AppendAllText("work/out", "b");
        File.WriteAllText("in/file", "c");

        (box.Fs["other"], File.ReadAllText(Path.Join(lent.Path, "file"))).ShouldBe(("ab", "c"));
    }

    [TestMethod]
    public void A_directory_that_is_deleted_and_made_again_is_still_lent()
    {
        using var box = new Sandbox(new() { ["work/old"] = "" });
        using (var lent = box.Fs.Lend("work"))
        {
            Directory.Delete("work", recursive: true);
            Directory.CreateDirectory("work");
            File.WriteAllText("work/new", "");
            Listing(lent.Path).ShouldBe(["new"]);
        }

        Listing("work").ShouldBe(["new"]);
    }

    [TestMethod]
    public void A_watcher_hears_of_the_folder()
    {
        using var box = new Sandbox();
        using var heard = new System.Collections.Concurrent.BlockingCollection<string>();
        using var lent = box.Fs.Lend();
        using var watcher = new FileSystemWatcher(".");
        watcher.Created += (_, change) => heard.Add(change.Name);
        watcher.EnableRaisingEvents = true;

        File.WriteAllText("new", "");

        heard.TryTake(out var name, Conformance.Watch.Patience).ShouldBeTrue();
        name.ShouldBe("new");
    }

    [TestMethod]
    public void Two_loans_of_one_directory_both_see_every_write()
    {
        using var box = new Sandbox(new() { ["work/inner"] = Mock.Directory() });
        using (box.Fs.Lend("work"))
        using (box.Fs.Lend("work/inner"))
        {
            File.WriteAllText("work/inner/file", "text");
            Child.Output(
                Child.Shell("cp inner/file inner/copy", @"copy inner\file inner\copy", "work")
            );
            File.ReadAllText("work/inner/copy").ShouldBe("text");
        }

        Listing("work/inner").ShouldBe(["copy", "file"]);
    }

    [TestMethod]
    public void A_computed_file_that_is_added_may_wait_for_another_threads_file_call()
    {
        using var box = new Sandbox(new() { ["work"] = Mock.Directory(), ["source"] = "text" });
        using var lent = box.Fs.Lend("work");

        box.Fs.Add(new() { ["work/computed"] = Mock.File(ReadOnAnotherThread) });

        File.ReadAllText(Path.Join(lent.Path, "computed")).ShouldBe("text");

        static string ReadOnAnotherThread()
        {
            var reading = Task.Factory.StartNew(
                () => File.ReadAllText("source"),
                TaskCreationOptions.LongRunning
            );
            return reading.Wait(Conformance.Watch.Patience) ? reading.Result : "blocked";
        }
    }

    [TestMethod]
    public void A_computed_file_that_is_added_is_computed_once_for_the_loan()
    {
        using var box = new Sandbox();
        var runs = 0;
        using (box.Fs.Lend())
        {
            box.Fs.Add(new() { ["new/computed"] = Mock.File(() => $"run {++runs}") });
            box.Fs["other"] = "";
            File.ReadAllText("new/computed").ShouldBe("run 1");
        }

        File.ReadAllText("new/computed").ShouldBe("run 2");
    }

    [TestMethod]
    public void A_computed_file_that_is_added_may_read_through_the_scope()
    {
        using var box = new Sandbox(new() { ["source"] = "text" });
        using var lent = box.Fs.Lend();

        box.Fs.Add(new() { ["computed"] = Mock.File(() => box.Fs["source"]) });

        File.ReadAllText(Path.Join(lent.Path, "computed")).ShouldBe("text");
    }

    [TestMethod]
    public void Reset_brings_back_a_computed_file_that_was_written_over()
    {
        using var box = new Sandbox(new() { ["computed"] = Mock.File(() => "computed") });
        using var lent = box.Fs.Lend();
        File.WriteAllText("computed", "written");

        box.Fs.Reset();

        File.ReadAllText(Path.Join(lent.Path, "computed")).ShouldBe("computed");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(UnixFileMode.UserRead | UnixFileMode.UserExecute)]
    [DataRow(UnixFileMode.None)]
    public void A_shut_directory_keeps_its_mode_on_both_sides(UnixFileMode mode)
    {
        using var box = new Sandbox(
            new()
            {
                ["shut"] = Mock.Directory(
                    new() { ["inner"] = Mock.Directory() with { Mode = mode } }
                ) with
                {
                    Mode = mode,
                },
            }
        );
        using (var lent = box.Fs.Lend())
        {
            box.Fs.Changes().ShouldBeEmpty();
            File.GetUnixFileMode(Path.Join(lent.Path, "shut")).ShouldBe(mode);
        }

        box.Fs.Changes().ShouldBeEmpty();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(UnixFileMode.None)]
    [DataRow(UnixFileMode.UserRead | UnixFileMode.UserExecute)]
    public void No_mode_is_given_back_through_a_link_that_has_taken_a_shut_directorys_path(
        UnixFileMode mode
    )
    {
        const UnixFileMode Open =
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        using var real = new RealFolder();
        real.Write("outside/inner/file", "real");
        File.SetUnixFileMode(real["outside/inner"], Open);
        using var box = new Sandbox(new() { ["link"] = Mock.Symlink(real["outside"]) });
        using (var lent = box.Fs.Lend())
        {
            File.Delete("link");
            Directory.CreateDirectory("link/inner");
            File.SetUnixFileMode("link/inner", mode);

            box.Fs.Reset();

            Mock.Bypass(() => new FileInfo(Path.Join(lent.Path, "link")).LinkTarget)
                .ShouldBe(real["outside"]);
        }

        Mock.Bypass(() => File.GetUnixFileMode(real["outside/inner"])).ShouldBe(Open);
    }

    [TestMethod]
    public void A_lent_directory_that_is_reset_away_and_made_again_is_empty()
    {
        using var box = new Sandbox();
        Directory.CreateDirectory("work");
        File.WriteAllText("work/old", "");
        using var lent = box.Fs.Lend("work");

        box.Fs.Reset();
        Directory.CreateDirectory("work");
        File.WriteAllText("work/new", "");

        Listing("work").ShouldBe(["new"]);
    }

    [TestMethod]
    public void Lending_alone_changes_nothing()
    {
        using var box = new Sandbox(
            new()
            {
                ["a/b"] = Mock.File("x") with { Attributes = FileAttributes.ReadOnly },
                ["c"] = Mock.Directory() with { Mode = Mode("500") },
            }
        );
        var lent = box.Fs.Lend();

        lent.Dispose();
        lent.Dispose();

        box.Fs.Changes().ShouldBeEmpty();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void No_link_is_followed_even_one_in_the_folders_own_place()
    {
        using var real = new RealFolder();
        real.Write("precious/file", "real");
        using var box = new Sandbox();
        using (var lent = box.Fs.Lend())
        {
            Directory.CreateSymbolicLink(Path.Join(lent.Path, "link"), real["precious"]);
        }

        var swapped = box.Fs.Lend();
        Mock.Bypass(() =>
        {
            Directory.Move(swapped.Path, real["moved"]);
            Directory.CreateSymbolicLink(swapped.Path, real["precious"]);
        });

        Should.Throw<IOException>(swapped.Dispose).Message.ShouldContain("replaced the folder");
        Mock.Bypass(() => File.Delete(swapped.Path));
        (box.Fs.Walk().Single().LinkTarget, real.Read("precious/file")).ShouldBe(
            (real["precious"], "real")
        );
    }

    [TestMethod]
    public void Changes_that_do_not_fit_leave_the_mock_as_it_was_and_keep_the_folder()
    {
        using var box = new Sandbox(new() { ["a"] = "123", ["b"] = "4" }, new() { Capacity = 10 });
        var lent = box.Fs.Lend();
        File.Delete(Path.Join(lent.Path, "b"));
        File.WriteAllText(Path.Join(lent.Path, "big"), "12345678");

        var failure = Should.Throw<IOException>(lent.Dispose);

        failure.Message.ShouldContain(lent.Path);
        failure.Message.ShouldContain("Capacity");
        box.Fs.Changes().ShouldBeEmpty();
        Mock.Bypass(() => File.ReadAllText(Path.Join(lent.Path, "big"))).ShouldBe("12345678");
        Mock.Bypass(() => Directory.Delete(lent.Path, recursive: true));
    }

    [TestMethod]
    public void A_child_starts_in_a_current_directory_that_passes_through()
    {
        using var real = new RealFolder();
        real.Write("file", "real");
        using var box = new Sandbox(options: new() { Passthrough = [real.Path] });
        Directory.SetCurrentDirectory(real.Path);

        Child.Output(Child.Shell("cat file", "type file")).ShouldBe("real");
    }
}
