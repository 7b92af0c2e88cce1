using System.Runtime.InteropServices;
using Dapper;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Sqlite;

/// <summary>Corners of SQLite's own file system. Where the disk can show the answer, it is the oracle.</summary>
[TestClass]
public class DetailTests
{
    private const string Create = "create table t (x); insert into t values (1)";
    private const string Count = "select count(*) from t";
    private const string Unpooled = "Pooling=False";

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow("persist", 0b110_000_000)]
    [DataRow("wal", 0b110_000_000)]
    [DataRow("wal", 0b110_110_110)]
    public void Journals_have_the_mode_of_their_database(string journal, int mode) =>
        AsOnDisk(folder =>
        {
            var path = Path.Join(folder, "app.db");
            File.WriteAllText(path, "");
            new FileInfo(path).UnixFileMode = (UnixFileMode)mode;
            using var connection = Sql.Open(path, Unpooled);
            connection.Execute($"pragma journal_mode = {journal}; {Create}");
            return string.Join(
                ' ',
                Listing(folder)
                    .Select(name => $"{name}: {new FileInfo(Path.Join(folder, name)).UnixFileMode}")
            );
        });

    [TestMethod]
    public void The_size_of_the_memory_map_can_be_asked_and_set() =>
        AsOnDisk(folder =>
        {
            using var connection = Sql.Open(Path.Join(folder, "app.db"), Unpooled);
            return connection.Try(
                $"pragma mmap_size; pragma mmap_size = 1048576; {Create}; {Count}; pragma mmap_size = 99999999999; vacuum; {Count}"
            );
        });

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void Two_dots_go_up_from_where_a_link_leads() =>
        AsOnDisk(folder =>
        {
            Directory.CreateDirectory(Path.Join(folder, "deep/er"));
            Directory.CreateSymbolicLink(Path.Join(folder, "link"), "deep/er");
            Sql.Run(Create, $"file:{folder}/link/../a.db", Unpooled);
            Sql.Run(Create, $"{folder}/link/../../b.db", Unpooled);
            return string.Join(' ', Listing(folder));
        });

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void A_reader_reads_a_log_that_was_left_and_leaves_it(bool areFilesReadOnly) =>
        AsOnDisk(folder =>
        {
            var path = Path.Join(folder, "app.db");
            LeaveLog(path);
            foreach (var file in Directory.GetFiles(folder))
            {
                new FileInfo(file).IsReadOnly = areFilesReadOnly;
            }

            return $"{Sql.Run(Count, path, $"Mode=ReadOnly;{Unpooled}")} {string.Join(' ', Listing(folder))}";
        });

    [TestMethod]
    [DoNotParallelize]
    [DataRow(false)]
    [DataRow(true)]
    public void The_guard_lets_a_real_database_in_WAL_mode_be_read_and_changes_no_file(bool hasLog)
    {
        using var real = new RealFolder();
        LeaveLog(real["app.db"]);
        if (!hasLog)
        {
            Sql.Run(Count, real["app.db"], Unpooled);
        }

        var before = Files();
        before.Count.ShouldBe(hasLog ? 3 : 1);
        using var suite = new WholeSuite(Suite.DiskMode.Guarded);
        using var reader = Sql.Open(real["app.db"], $"Mode=ReadOnly;{Unpooled}");

        reader.Try(Count).ShouldBe("1");
        Files().ShouldBe(before);
        Mock.Bypass(() => Sql.Run("insert into t values (2)", real["app.db"], Unpooled));
        reader.Try(Count).ShouldBe("2");

        List<string> Files() =>
            [
                .. Listing(real.Path)
                    .Select(name =>
                        $"{name} {new FileInfo(real[name]).Length} {File.GetLastWriteTimeUtc(real[name]):O}"
                    ),
            ];
    }

    [TestMethod]
    [DataRow("attach '{0}' as m")]
    [DataRow("/* first */ ATTACH DATABASE \"{0}\" AS m")]
    [DataRow("select 1; attach $name as m; select 2")]
    public void A_shared_memory_database_can_be_attached_to_a_file(string attach)
    {
        var name = $"file:{Guid.NewGuid():N}?mode=memory&cache=shared";
        using var memory = Sql.Open(name, Unpooled);
        memory.Execute(Create);
        using var box = new Sandbox();

        // Only a connection that was opened by a URI takes one in ATTACH.
        using var file = Sql.Open("file:app.db", Unpooled);

        Attach(name);
        file.Try("select count(*) from m.t; detach m").ShouldBe("1");
        Attach("second.db");
        Listing().ShouldBe(["app.db", "second.db"]);

        void Attach(string what)
        {
            using var command = new SqliteCommand(attach.Replace("{0}", what), file);
            command.Parameters.AddWithValue("$name", what);
            command.ExecuteNonQuery();
        }
    }

    [TestMethod]
    public void A_reset_cuts_off_the_connections_that_use_a_log()
    {
        MockTree tree;
        using (var first = new Sandbox())
        {
            Sql.Run($"pragma journal_mode = wal; {Create}", settings: Unpooled);
            tree = first.Fs.Snapshot(".");
        }

        using var box = new Sandbox(tree);
        using var old = Sql.Open(settings: Unpooled);
        old.Execute("insert into t values (2)");

        box.Fs.Reset();

        using (var fresh = Sql.Open(settings: Unpooled))
        {
            fresh.Try($"{Count}; insert into t values (3), (4)").ShouldBe("1");
            old.Try(Count).ShouldBe("error 10");
            old.Close();
            Listing().ShouldBe(["app.db", "app.db-shm", "app.db-wal"]);
        }

        Listing().ShouldBe(["app.db"]);
        Sql.Run("select sum(x) from t", settings: Unpooled).ShouldBe("8");
    }

    [TestMethod]
    public void A_database_that_passes_through_takes_its_log_with_it()
    {
        using var real = new RealFolder();
        LeaveLog(real["app.db"]);

        using (new Sandbox(options: new() { Passthrough = [real["app.db"]] }))
        {
            Sql.Run($"insert into t values (2); {Count}", real["app.db"], Unpooled).ShouldBe("2");
            Listing(real.Path).ShouldBeEmpty();
        }

        Sql.Run(Count, real["app.db"], Unpooled).ShouldBe("2");
    }

    [TestMethod]
    [DataRow("wal", "error 14")]
    [DataRow("delete", "1")]
    public void A_shared_memory_database_attaches_a_real_one_only_if_reading_changes_no_file(
        string journal,
        string answer
    )
    {
        using var real = new RealFolder();
        Sql.Run($"pragma journal_mode = {journal}; {Create}", real["app.db"], Unpooled);
        using var box = new Sandbox(options: new() { Overlay = true });
        using var memory = Sql.Open($"file:{Guid.NewGuid():N}?mode=memory&cache=shared", Unpooled);

        memory
            .Try(
                $"attach 'file:{real["app.db"].Replace('\\', '/')}?mode=ro' as r; select count(*) from r.t"
            )
            .ShouldBe(answer);

        Mock.Bypass(() => Listing(real.Path)).ShouldBe(["app.db"]);
    }

    [TestMethod]
    public void The_last_of_a_parameter_counts_and_its_escapes_are_read() =>
        AsOnDisk(folder =>
        {
            var vfs = OperatingSystem.IsWindows() ? "win%332" : "uni%78";
            Sql.Run(
                Create,
                $"file:{folder.Replace('\\', '/')}/a.db?mode=memory&cache=shared&mode=rwc&vfs={vfs}",
                Unpooled
            );
            return string.Join(' ', Listing(folder));
        });

    [TestMethod]
    [DataRow(@"D:\data\app.db")]
    [DataRow("file:///d:/DATA/app.db")]
    public void A_database_can_have_a_Windows_path(string path)
    {
        using var fs = Mock.Install(
            new() { [@"D:\data"] = new MockTree() },
            new() { WindowsPaths = true }
        );
        using var connection = Sql.Open(path, Unpooled);

        Mock.Bypass(() =>
            connection.Execute(
                $@"pragma journal_mode = wal; {Create}; attach 'D:\b.db' as b; create table b.u (x)"
            )
        );

        Listing(@"D:\")
            .ShouldBe(["b.db", "data", "data/app.db", "data/app.db-shm", "data/app.db-wal"]);
    }

    [TestMethod]
    public unsafe void A_layer_that_the_mock_would_leave_out_is_refused()
    {
        using var real = new RealFolder();
        Sql.Run("select 1", ":memory:");
        var library = MockFs.Sqlite.Library.Current(isNeeded: true);
        var layer = (MockFs.Sqlite.NativeVfs*)
            NativeMemory.AllocZeroed((nuint)sizeof(MockFs.Sqlite.NativeVfs));
        *layer = *library.FindVfs(null) with
        {
            Version = 2,
            Name = Marshal.StringToCoTaskMemUTF8("layer"),
        };
        library.Register(layer);
        using var box = new Sandbox(options: new() { Passthrough = [real.Path] });

        Should
            .Throw<NotSupportedException>(() => Sql.Open("file:a.db?vfs=layer"))
            .Message.ShouldContain("'layer'");
        Listing().ShouldBeEmpty();
        Sql.Run(Create, $"file:{real["a.db"].Replace('\\', '/')}?vfs=layer", Unpooled);
        real.Has("a.db").ShouldBeTrue();
    }

    private static void AsOnDisk(Func<string, string> play)
    {
        using var real = new RealFolder();
        var onDisk = play(real.Path);
        var privileged = OperatingSystem.IsLinux() && UnixApi.Native.IgnoresPermissions();
        using var box = new Sandbox(options: new() { Privileged = privileged });

        play(box.Root).ShouldBe(onDisk);
        box.Fs.Changes().ShouldNotBeEmpty();
    }

    /// <summary>Makes a database whose one row is still in its log, as after a kill.</summary>
    private static void LeaveLog(string path)
    {
        var source = $"{path}.source";
        using (var writer = Sql.Open(source, Unpooled))
        {
            writer.Execute($"pragma journal_mode = wal; {Create}");
            foreach (var ending in new[] { "", "-wal" })
            {
                using var from = new FileStream(
                    source + ending,
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite
                );
                using var to = File.Create(path + ending);
                from.CopyTo(to);
            }
        }

        File.WriteAllBytes($"{path}-shm", new byte[32_768]);
        File.Delete(source);
    }
}
