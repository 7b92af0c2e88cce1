using System.IO.MemoryMappedFiles;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.HandOver;

/// <summary>A child sees the test's files, and the test sees the child's.</summary>
[TestClass]
[DoNotParallelize]
public sealed class ChildTests : InScratch
{
    [TestMethod]
    public void Each_sees_what_the_other_wrote_and_deleted()
    {
        File.WriteAllText(this["in"], "one");
        Run("cp in out", "copy in out");
        File.ReadAllText(this["out"]).ShouldBe("one");

        File.AppendAllText(this["out"], "two");
        File.Delete(this["in"]);

        Run("ls; cat out", "dir /b & type out")
            .Split()
            .Where(word => word != "")
            .ShouldBe(["out", "onetwo"]);
        Directory.Delete(Root, recursive: true);
        IsReal("").ShouldBeFalse();
    }

    [TestMethod]
    public void After_the_last_child_new_entries_stay_in_memory()
    {
        RunAnyChild();
        var loose = Path.GetTempFileName();

        (IsReal(""), IsReal(loose)).ShouldBe((true, false));
        File.Delete(loose);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void It_finds_a_program_by_its_PATH_and_a_file_by_a_path_in_another()
    {
        Directory.CreateDirectory(this["bin"]);
        File.WriteAllText(this["bin/stub"], "#!/bin/sh\ncat \"$(cat \"$HOME/pointer\")\"");
        File.SetUnixFileMode(this["bin/stub"], Mode("700"));
        var loose = Path.GetTempFileName();
        File.WriteAllText(loose, "found");
        File.WriteAllText(this["pointer"], loose);
        var start = Child.Shell("stub", "");
        start.Environment["PATH"] = $"{this["bin"]}:{start.Environment["PATH"]}";
        start.Environment["HOME"] = Root;

        Child.Output(start).ShouldBe("found");
        File.Delete(loose);
        IsReal(loose).ShouldBeFalse();
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void Modes_times_links_and_holes_go_too()
    {
        var time = new DateTime(2001, 2, 3, 4, 5, 6, DateTimeKind.Utc);
        Directory.CreateDirectory(this["folder"], Mode("750"));
        using (var stream = File.Create(this["folder/sparse"]))
        {
            stream.SetLength(1L << 33);
        }

        File.WriteAllText(this["file"], "x");
        File.SetUnixFileMode(this["file"], Mode("440"));
        File.SetLastWriteTimeUtc(this["file"], time);
        Directory.SetLastWriteTimeUtc(this["folder"], time);
        File.CreateSymbolicLink(this["link"], "file");
        Libc.Link(this["file"], this["folder/hard"]).ShouldBe(0);
        Directory.SetLastWriteTimeUtc(this["folder"], time);

        Child
            .Output(
                Script(
                    "stat -c '%a %Y %h' file; stat -c '%a %Y' folder; stat -c '%s %b' folder/sparse; readlink link"
                )
            )
            .Split('\n')
            .ShouldBe(["440 981173106 2", "750 981173106", "8589934592 0", "file"]);
    }

    [TestMethod]
    [DataRow(FileOptions.None)]
    [DataRow(FileOptions.Asynchronous)]
    [DataRow(FileOptions.DeleteOnClose)]
    public async Task An_open_file_follows(FileOptions options)
    {
        await using (var stream = OpenToWrite(this["log"], options))
        {
            await stream.WriteAsync("one"u8.ToArray());
            RunAnyChild();
            await stream.WriteAsync("two"u8.ToArray());
            Mock.Bypass(() => ReadShared(this["log"])).ShouldBe("onetwo");

            using (
                var other = Mock.Bypass(() =>
                    new FileStream(
                        this["log"],
                        FileMode.Append,
                        FileAccess.Write,
                        FileShare.ReadWrite | FileShare.Delete
                    )
                )
            )
            {
                other.Write("three"u8);
            }

            (await new StreamReader(stream).ReadToEndAsync()).ShouldBe("three");
            stream.Length.ShouldBe(11);
        }

        IsReal("log").ShouldBe(options != FileOptions.DeleteOnClose);
    }

    [TestMethod]
    public void A_lock_follows()
    {
        using var held = File.Open(this["lock"], FileMode.Create, FileAccess.Write, FileShare.None);

        RunAnyChild();

        Should
            .Throw<IOException>(() => Mock.Bypass(() => File.ReadAllText(this["lock"])))
            .Message.ShouldContain("another process");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void One_that_lives_long_sees_what_is_made_later()
    {
        using var shell = new Shell();
        var (loose, moved) = (Path.GetTempFileName(), Sandbox.NewPath());
        using (var stream = OpenToWrite(loose))
        {
            stream.Write("late"u8);
            shell.Run($"cat {loose}").ShouldBe("late:0");
            File.Move(loose, moved);
            stream.Write("r"u8);
        }

        shell.Run($"cat {moved} && echo ! >> {moved}").ShouldBe("later:0");
        File.ReadAllText(moved).ShouldBe("later!\n");
        File.Delete(moved);
        shell.Run($"test -e {moved} -o -e {loose}").ShouldBe(":1");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_process_that_it_leaves_running_counts_too()
    {
        var start = Script("exec 3<&0; (read name <&3; cat $name) &");
        start.RedirectStandardInput = true;
        using var parent = System.Diagnostics.Process.Start(start);
        parent.WaitForExit(TimeSpan.FromMinutes(1)).ShouldBeTrue();
        var loose = Path.GetTempFileName();
        File.WriteAllText(loose, "seen");

        parent.StandardInput.WriteLine(loose);

        parent.StandardOutput.ReadToEnd().ShouldBe("seen");
        File.Delete(loose);
        SpinWait
            .SpinUntil(
                () => !MockFs.Routing.SuiteDisk.Mount.HandOver.HasChildren,
                TimeSpan.FromMinutes(1)
            )
            .ShouldBeTrue();
    }

    [TestMethod]
    public void It_starts_in_a_current_directory_that_only_memory_had()
    {
        File.WriteAllText(this["file"], "here");
        Directory.SetCurrentDirectory(Root);
        try
        {
            Child.Output(Child.Shell("cat file", "type file")).ShouldBe("here");
            File.WriteAllText("relative", "");
            (Directory.GetCurrentDirectory(), IsReal("relative")).ShouldBe((Root, true));
        }
        finally
        {
            Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        }
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_watcher_hears_each_change_once()
    {
        using var heard = new System.Collections.Concurrent.BlockingCollection<string>();
        using var watcher = new FileSystemWatcher(Root) { IncludeSubdirectories = true };
        watcher.Created += (_, change) => heard.Add(change.Name);
        watcher.EnableRaisingEvents = true;
        Directory.CreateDirectory(this["inner"]);
        Next().ShouldBe("inner");
        File.WriteAllText(this["inner/before"], "");
        Next().ShouldBe("inner/before");

        Run("touch inner/childs");
        Next().ShouldBe("inner/childs");
        File.WriteAllText(this["after"], "");
        Next().ShouldBe("after");

        string Next() =>
            heard.TryTake(out var name, Conformance.Watch.Patience) ? name : "no event";
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_Unix_socket_works_in_a_new_folder()
    {
        var address = new UnixDomainSocketEndPoint(this["socket"]);
        using var server = new Socket(
            AddressFamily.Unix,
            SocketType.Stream,
            ProtocolType.Unspecified
        );
        using var client = new Socket(
            AddressFamily.Unix,
            SocketType.Stream,
            ProtocolType.Unspecified
        );
        server.Bind(address);
        server.Listen();

        client.Connect(address);

        Listing(Root).ShouldBe(["socket"]);
    }

    [TestMethod]
    public void A_mapped_file_stays_in_memory_and_the_child_is_told_so()
    {
        File.WriteAllText(this["mapped"], "abc");
        using (var map = MemoryMappedFile.CreateFromFile(this["mapped"]))
        using (var view = map.CreateViewAccessor())
        {
            RunAnyChild();
            view.Write(0, (byte)'X');
            Should
                .Throw<RealDiskException>(() => Run("cat mapped", "type mapped"))
                .Message.ShouldContain("memory-mapped view");
        }

        Run("cat mapped", "type mapped").ShouldBe("Xbc");
    }

    [TestMethod]
    public void A_database_in_a_pool_is_handed_over_and_goes_on_working()
    {
        Query("pragma journal_mode = wal; create table t(a); insert into t values (1)");
        IsReal("app.db").ShouldBeFalse();

        RunAnyChild();

        IsReal("app.db").ShouldBeTrue();
        Query("insert into t values (2); select sum(a) from t").ShouldBe(3L);
        SqliteConnection.ClearAllPools();
        Refusals.ShouldBeEmpty();

        object Query(string text)
        {
            using var connection = new SqliteConnection($"Data Source={this["app.db"]}");
            connection.Open();
            using var command = new SqliteCommand(text, connection);
            return command.ExecuteScalar();
        }
    }

    [TestMethod]
    [DataRow("delete")]
    [DataRow("wal")]
    public void An_open_database_stays_in_memory_with_its_journal(string journal)
    {
        using (var connection = new SqliteConnection($"Data Source={this["app.db"]};Pooling=false"))
        {
            connection.Open();
            using var create = new SqliteCommand(
                $"pragma journal_mode = {journal}; create table t(a)",
                connection
            );
            create.ExecuteNonQuery();

            RunAnyChild();

            using var insert = new SqliteCommand("insert into t values (1)", connection);
            insert.ExecuteNonQuery().ShouldBe(1);
            Mock.Bypass(() => Listing(Root)).ShouldBeEmpty();
        }

        Run("ls", "dir /b").ShouldBe("app.db");
    }

    [TestMethod]
    public void What_it_writes_to_a_path_in_an_old_folder_is_the_disks()
    {
        using var real = new RealFolder();
        Run($"cd / && echo x > {real["out"]}", $"echo x > {real["out"]}");

        File.Delete(real["out"]);

        real.Has("out").ShouldBeFalse();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void What_it_writes_in_the_output_directory_is_the_disks_even_if_it_was_not_named()
    {
        var path = Path.Join(AppContext.BaseDirectory, $"mockfs-output-{Guid.NewGuid():N}");
        using (var shell = new Shell())
        {
            shell.Run($"echo x > {path}").ShouldBe(":0");
        }

        File.Delete(path);

        IsReal(path).ShouldBeFalse();
    }

    [TestMethod]
    public void What_is_moved_to_a_younger_folder_stays_the_tests()
    {
        File.WriteAllText(this["own"], "");
        Run("mkdir deep && echo x > deep/childs", @"mkdir deep && echo x > deep\childs");
        var younger = Directory.CreateTempSubdirectory("mockfs-mock-").FullName;
        Run($"mv own {younger}", $"move own {younger}");

        Directory.Move(this["deep"], Path.Join(younger, "deep"));
        Directory.Delete(younger, recursive: true);

        IsReal(younger).ShouldBeFalse();
    }

    [TestMethod]
    public void A_child_of_a_tests_own_overlay_sees_the_suites_files()
    {
        File.WriteAllText(this["file"], "suite's");
        using var fs = Mock.Install(options: new() { Overlay = true });

        Run("cat file", "type file").ShouldBe("suite's");

        File.WriteAllText(this["own"], "");
        Should
            .Throw<RealDiskException>(() => Run("ls", "dir"))
            .Message.ShouldContain("MockFs.Native");
    }
}
