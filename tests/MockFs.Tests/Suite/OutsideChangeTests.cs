namespace MockFs.Tests.Suite;

/// <summary>What another process does is seen, or refused. It is never hidden.</summary>
[TestClass]
[DoNotParallelize]
public sealed class OutsideChangeTests : UnderOverlay
{
    [TestMethod]
    [DataRow("suite")]
    [DataRow("overlay")]
    [DataRow("load")]
    public void A_copy_keeps_what_it_copied(string where)
    {
        var (before, after) = (new string('a', 2 << 20), new string('b', 2 << 20));
        Real.Write("original", before);
        using var own =
            where == "overlay" ? Mock.Install(options: new() { Overlay = true })
            : where == "load" ? Mock.Install(new() { [Real.Path] = Mock.Load(Real.Path) })
            : null;

        File.Copy(Real["original"], Real["copy"]);
        Real.Write("original", after);

        (File.ReadAllText(Real["copy"]) == before, Real.Has("copy")).ShouldBe((true, false));
    }

    [TestMethod]
    public void A_folder_that_the_tests_made_shows_what_is_really_put_in_it()
    {
        Directory.CreateDirectory(Real["made"]);
        File.WriteAllText(Real["made/ours"], "ours");

        Real.Write("made/theirs", "theirs");

        Listing(Real["made"]).ShouldBe(["ours", "theirs"]);
        File.ReadAllText(Real["made/theirs"]).ShouldBe("theirs");
    }

    [TestMethod]
    public void A_folder_that_was_moved_aside_can_really_be_made_again()
    {
        Real.Write("data/file", "old");
        Directory.Move(Real["data"], Real["aside"]);
        Directory.Exists(Real["data"]).ShouldBeFalse();

        // It is made first, so that it has another number even where the disk tells no birth.
        Real.Write("next/file", "new");
        Really(() => Directory.Delete(Real["data"], recursive: true));
        Really(() => Directory.Move(Real["next"], Real["data"]));

        File.ReadAllText(Real["aside/file"]).ShouldBe("old");
        File.ReadAllText(Real["data/file"]).ShouldBe("new");
    }

    [TestMethod]
    [DataRow("data/file")]
    [DataRow("data/inner/new")]
    public void A_real_write_into_a_folder_that_was_moved_aside_is_refused(string name)
    {
        Real.Write("data/file", "old");
        Real.Write("data/inner/other", "");
        Directory.Move(Real["data"], Real["aside"]);

        Real.Write(name, "new");

        File.ReadAllText(Real["aside/file"]).ShouldBe("old");
        ShouldBeRefused(() => File.Exists(Real[name]), Real["data"], Real[name]);
    }

    [TestMethod]
    [DataRow(FileAccess.Read)]
    [DataRow(FileAccess.ReadWrite)]
    public void An_open_reader_sees_a_real_append(FileAccess access)
    {
        using var reader = OpenShared(Real.Write("log", "one"), access);
        Rest(reader).ShouldBe("one");

        Really(() =>
        {
            using var writer = OpenShared(Real["log"], FileAccess.Write);
            writer.Seek(0, SeekOrigin.End);
            writer.Write("two"u8);
        });

        using var fresh = OpenShared(Real["log"]);
        (Rest(reader), Rest(fresh)).ShouldBe(("two", "onetwo"));
    }

    [TestMethod]
    public void A_reader_of_a_file_in_memory_is_refused_once_the_disk_has_one_too()
    {
        File.WriteAllText(Real["log"], "");
        using var reader = OpenShared(Real["log"]);

        Real.Write("log", "from a child");

        ShouldBeRefused(() => reader.ReadByte(), Real["log"], "has since made it");
    }

    [TestMethod]
    public void A_link_that_is_really_pointed_elsewhere_is_followed_afresh()
    {
        NeedLinks();
        Real.Write("one/v", "1");
        Real.Write("two/v", "2");
        Really(() => Directory.CreateSymbolicLink(Real["current"], "one"));
        File.WriteAllText(Real["current/ours"], "");
        File.ReadAllText(Real["current/v"]).ShouldBe("1");

        Really(() => Directory.Delete(Real["current"]));
        Really(() => Directory.CreateSymbolicLink(Real["current"], "two"));

        File.ReadAllText(Real["current/v"]).ShouldBe("2");
        (File.Exists(Real["current/ours"]), File.Exists(Real["one/ours"])).ShouldBe((false, true));
    }

    [TestMethod]
    public void A_folder_that_is_really_removed_cannot_be_written_to()
    {
        Real.Write("folder/file", "");
        File.WriteAllText(Real["folder/passing"], "");
        File.Delete(Real["folder/passing"]);
        Listing(Real["folder"]).ShouldBe(["file"]);

        Really(() => Directory.Delete(Real["folder"], recursive: true));

        Should.Throw<DirectoryNotFoundException>(() => File.WriteAllText(Real["folder/new"], ""));
    }

    [TestMethod]
    public void A_folder_that_is_really_removed_with_the_tests_files_in_it_is_refused()
    {
        Real.Write("folder/file", "");
        File.WriteAllText(Real["folder/ours"], "");

        Really(() => Directory.Delete(Real["folder"], recursive: true));

        ShouldBeRefused(() => File.ReadAllText(Real["folder/ours"]), Real["folder"], "removed");
    }

    [TestMethod]
    [DataRow("made", "has since made it")]
    [DataRow("changed", "has since changed it")]
    [DataRow("deleted", "has since changed it")]
    public void A_file_that_both_sides_have_changed_is_refused_until_the_tests_delete_it(
        string how,
        string words
    )
    {
        var path = how == "made" ? Real["file"] : Real.Write("file", "old");
        File.WriteAllText(path, "own");
        if (how == "deleted")
        {
            File.Delete(path);
        }

        // It has the same length, and may have the same time.
        Real.Write("file", "new");

        ShouldBeRefused(() => File.ReadAllText(path), path, words);
        ShouldBeRefused(() => File.Exists(path), path, words);
        File.Delete(path);
        (File.Exists(path), Real.Read("file")).ShouldBe((false, "new"));
    }

    [TestMethod]
    public void A_large_file_is_changed_without_a_copy_and_refused_if_the_rest_changes()
    {
        const int Length = 20 << 20;
        Real.Write("large", new string('a', Length));
        File.AppendAllText(Real["large"], "z");
        File.Move(Real["large"], Real["moved"]);
        using var reader = OpenShared(Real["moved"]);
        reader.Position = Length - 1;
        (Rest(reader), Suite.Overlay.Mount.Volume.MainDrive.Used).ShouldBe(("az", 1));

        Real.Write("large", new string('b', Length));

        reader.Position = 0;
        ShouldBeRefused(() => reader.ReadByte(), Real["large"], "the rest");
    }

    [TestMethod]
    [DataRow(FileAccess.Read, false)]
    [DataRow(FileAccess.ReadWrite, false)]
    [DataRow(FileAccess.Read, true)]
    public void Sharing_nothing_binds_both_sides(FileAccess access, bool isChanged)
    {
        var path = Real.Write("file", "real");
        if (isChanged)
        {
            File.AppendAllText(path, "!");
        }

        using (File.Open(path, FileMode.Open, access, FileShare.None))
        {
            Should
                .Throw<IOException>(() => Real.Read("file"))
                .Message.ShouldContain("another process");
        }

        using (Mock.Bypass(() => File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None)))
        {
            Should
                .Throw<IOException>(() => OpenShared(path, access))
                .Message.ShouldContain("another process");
            Should.Throw<IOException>(() => File.WriteAllText(path, "x"));
        }

        File.ReadAllText(path).ShouldBe(isChanged ? "real!" : "real");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_real_lock_on_a_file_that_was_moved_or_replaced_is_refused()
    {
        var path = Real.Write("file", "real");
        File.Move(path, Real["moved"]);
        File.WriteAllText(path, "new");
        using (Mock.Bypass(() => File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None)))
        {
            Should
                .Throw<RealDiskException>(() => File.ReadAllText(Real["moved"]))
                .Message.ShouldContain("holds a lock");
            Should
                .Throw<RealDiskException>(() => File.ReadAllText(path))
                .Message.ShouldContain("holds a lock");
        }

        (File.ReadAllText(Real["moved"]), File.ReadAllText(path), Real.Read("file")).ShouldBe(
            ("real", "new", "real")
        );
    }

    [TestMethod]
    public void Deleting_the_old_name_does_not_forget_a_change_to_a_file_that_was_really_moved()
    {
        var path = Real.Write("file", "real");
        File.AppendAllText(path, "!");
        Really(() => File.Move(path, Real["moved"]));

        File.Delete(path);

        Should.Throw<RealDiskException>(() => File.ReadAllText(Real["moved"]));
        File.Delete(Real["moved"]);
        (File.Exists(Real["moved"]), Real.Read("moved")).ShouldBe((false, "real"));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_file_of_the_tests_is_in_the_way_of_a_replacement()
    {
        Really(() => File.CreateSymbolicLink(Real["link"], "file"));
        File.WriteAllText(Real["file"], "");

        Should.Throw<DirectoryNotFoundException>(() =>
            File.Replace(Real["file"], Real["link/inner"], null)
        );
    }

    [TestMethod]
    public void The_overlays_own_lock_is_not_taken_for_another_processs()
    {
        var paths = Enumerable
            .Range(0, 200)
            .Select(index => Real.Write($"{index}", "real"))
            .ToList();
        var before = Mock.Refusals.Count;
        using var together = new Barrier(4);

        var threads = Enumerable
            .Range(0, 4)
            .Select(number =>
                Task.Factory.StartNew(
                    () => paths.ForEach(path => Use(path, number)),
                    TaskCreationOptions.LongRunning
                )
            );
        Task.WaitAll([.. threads]);

        Mock.Refusals.Count.ShouldBe(before);
        Real.Read("0").ShouldBe("real");

        void Use(string path, int number)
        {
            together.SignalAndWait();
            for (var round = 0; round < 5; round++)
            {
                try
                {
                    if (number == 0)
                    {
                        File.WriteAllText($"{path}.new", "new");
                        File.Move($"{path}.new", path, overwrite: true);
                    }

                    File.Open(path, FileMode.Open).Dispose();
                }
                catch (Exception busy)
                    when (busy is IOException or UnauthorizedAccessException or RealDiskException)
                {
                    // The disk fails some of these too. A refusal is on the list.
                }
            }
        }
    }

    [TestMethod]
    public void A_watcher_hears_of_a_deletion_once()
    {
        var path = Real.Write("file", "real");
        using var heard = new System.Collections.Concurrent.BlockingCollection<string>();
        using var watcher = new FileSystemWatcher(Real.Path);
        watcher.Deleted += (_, change) => heard.Add(change.Name);
        watcher.Created += (_, change) => heard.Add(change.Name);
        watcher.EnableRaisingEvents = true;

        File.Delete(path);
        Next().ShouldBe("file");
        Really(() => File.Delete(path));
        Real.Write("last", "");

        Next().ShouldBe("last");

        string Next() =>
            heard.TryTake(out var name, Conformance.Watch.Patience) ? name : "no event";
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_watcher_hears_both_sides(bool isOnDisk)
    {
        var folder = Real["outer/watched"];
        if (isOnDisk)
        {
            Really(() => Directory.CreateDirectory(folder));
        }

        Directory.CreateDirectory(folder);
        using var created = new System.Collections.Concurrent.BlockingCollection<string>();
        using var watcher = new FileSystemWatcher(folder);
        watcher.Created += (_, change) => created.Add(change.Name);
        watcher.EnableRaisingEvents = true;

        File.WriteAllText(Path.Join(folder, "ours"), "");
        Next().ShouldBe("ours");
        Real.Write("outer/watched/theirs", "");
        Next().ShouldBe("theirs");

        string Next() =>
            created.TryTake(out var name, Conformance.Watch.Patience) ? name : "no event";
    }
}
