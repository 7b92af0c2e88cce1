using System.Runtime.CompilerServices;
using Dapper;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Sqlite;

/// <summary>Whose a database is, and that the rest of MockFs applies to it.</summary>
[TestClass]
public class MockTests
{
    private const string Create = "create table t (x); insert into t values (1)";
    private const string Count = "select count(*) from t";

    [TestMethod]
    [DataRow("")]
    [DataRow("Cache=Shared")]
    public void A_pooled_connection_never_passes_between_mocks_or_to_the_disk(string settings)
    {
        using var real = new RealFolder();
        var path = real["app.db"];
        using var first = Mock.Install(new() { [real.Path] = new MockTree() });
        Sql.Run(Create, path, settings);
        using var second = Mock.Install(new() { [real.Path] = new MockTree() });
        Sql.Run(Create + ", (2)", path, settings);
        real.Has("app.db").ShouldBeFalse();
        Mock.Bypass(() => Sql.Run(Create + ", (2), (3)", path, settings));

        (
            Sql.Run(Count, path, settings),
            Mock.Bypass(() => Sql.Run(Count, path, settings))
        ).ShouldBe(("2", "3"));
        second.Dispose();
        (Sql.Run(Count, path, settings), first.OpenFiles.Count, second.OpenFiles.Count).ShouldBe(
            ("1", 1, 0)
        );
        Mock.Bypass(() => SqliteConnection.ClearPool(new($"Data Source={path};{settings}")));
    }

    [TestMethod]
    public void A_connection_stays_with_its_mock_in_every_flow()
    {
        using var real = new RealFolder();
        using var box = new Sandbox(new() { [real.Path] = new MockTree() });
        var mocked = Sql.Open(
            $"file:{real["app.db"].Replace('\\', '/')}?vfs={(OperatingSystem.IsWindows() ? "win32" : "unix-excl")}",
            "Pooling=False"
        );

        Mock.Bypass(() =>
        {
            mocked.Execute(
                $"pragma journal_mode = wal; {Create}; attach '{real["second.db"]}' as second; create table second.u (x)"
            );
            mocked.Dispose();
        });

        Mock.Bypass(() => Listing(real.Path)).ShouldBeEmpty();
        Listing(real.Path).ShouldBe(["app.db", "second.db"]);
    }

    [TestMethod]
    public void An_ended_mock_is_not_kept_alive_by_the_pool()
    {
        var scope = UseAndEnd();

        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();

        scope.IsAlive.ShouldBeFalse();
    }

    [TestMethod]
    public void The_pool_holds_a_file_open_as_on_Windows_until_it_is_cleared_or_the_mock_is_reset()
    {
        using var box = new Sandbox(options: new() { Rules = FileSystemRules.Windows });
        Sql.Run(Create);
        box.Fs.Reset();
        Sql.Run(Create);

        Outcome(() => File.Delete("app.db")).ShouldStartWith("IOException 80070020");
        SqliteConnection.ClearPool(new("Data Source=app.db;"));
        File.Delete("app.db");
    }

    [TestMethod]
    [DataRow("load")]
    [DataRow("overlay")]
    [DataRow("passthrough")]
    public void A_real_database_can_be_loaded_overlaid_or_passed_through(string how)
    {
        using var real = new RealFolder();
        Sql.Run($"pragma journal_mode = wal; {Create}", real["app.db"], "Pooling=False");
        using (
            new Sandbox(
                how == "load" ? new() { [real.Path] = Mock.Load(real.Path) } : null,
                new()
                {
                    Overlay = how == "overlay",
                    Passthrough = how == "passthrough" ? [real.Path] : [],
                }
            )
        )
        {
            Sql.Run($"insert into t values (2); {Count}", real["app.db"]).ShouldBe("2");
        }

        Sql.Run(Count, real["app.db"], "Pooling=False").ShouldBe(how == "passthrough" ? "2" : "1");
    }

    [TestMethod]
    [DataRow(FileOperation.Write, FileError.DiskFull, 13)]
    [DataRow(FileOperation.Write, FileError.IOError, 778)]
    [DataRow(FileOperation.Flush, FileError.IOError, 1034)]
    [DataRow(FileOperation.Delete, FileError.IOError, 2570)]
    [DataRow(FileOperation.Open, FileError.TooManyOpenFiles, 14)]
    public void An_injected_error_has_SQLites_code(
        FileOperation operation,
        FileError error,
        int code
    )
    {
        using var box = new Sandbox();
        using var connection = Sql.Open();
        connection.Execute(Create);

        using (box.Fs.Fail(operation, "app.db*", error))
        {
            connection.Try("insert into t values (2)").ShouldBe($"error {code}");
        }

        connection.Try(Count).ShouldBe("1");
    }

    [TestMethod]
    public void A_full_disk_a_lock_and_an_exception_are_errors_of_SQLites()
    {
        using var box = new Sandbox(
            options: new() { Capacity = 100_000, Rules = FileSystemRules.Linux }
        );
        using var connection = Sql.Open();
        connection.Execute(Create);

        connection.Try("insert into t values (zeroblob(200000))").ShouldBe("error 13");
        using (box.Fs.Lock("app.db"))
        {
            connection.Try(Count).ShouldBe("error 5");
        }

        using (box.Fs.Fail(FileOperation.Write, "app.db", new InvalidOperationException()))
        {
            connection.Try("delete from t").ShouldBe("error 10");
        }

        (connection.Try(Count), box.Fs.Changes().Single().Path).ShouldBe(("1", box["app.db"]));
    }

    [TestMethod]
    [DataRow("delete")]
    [DataRow("wal")]
    public void Writers_wait_for_each_other(string journal)
    {
        using var box = new Sandbox();
        Sql.Run($"pragma journal_mode = {journal}; {Create}");

        Parallel.For(0, 100, new() { MaxDegreeOfParallelism = 3 }, _ =>
            Sql.Run("update t set x = x + 1")
        );

        Sql.Run("select x from t").ShouldBe("101");
    }

    [TestMethod]
    [DoNotParallelize]
    public void The_guard_refuses_a_real_database_for_writing_and_the_suites_overlay_holds_one()
    {
        using var real = new RealFolder();
        using (new WholeSuite(Suite.DiskMode.Guarded))
        {
            Mock.Bypass(() => Sql.Run(Create, real["app.db"]));
            Should
                .Throw<RealDiskException>(() => Sql.Open(real["app.db"]))
                .Path.ShouldBe(real["app.db"]);
            Sql.Run(Count, real["app.db"], "Mode=ReadOnly").ShouldBe("1");
            Should.Throw<SqliteException>(() =>
                Sql.Run($"vacuum into '{real["copy.db"]}'", ":memory:")
            );
            SqliteConnection.ClearAllPools();
        }

        using (new WholeSuite(Suite.DiskMode.Overlay))
        {
            Sql.Run($"insert into t values (2); {Count}", real["app.db"]).ShouldBe("2");
            SqliteConnection.ClearAllPools();
        }

        (Listing(real.Path).Single(), Sql.Run(Count, real["app.db"], "Pooling=False")).ShouldBe(
            ("app.db", "1")
        );
    }

#if NET10_0_OR_GREATER
    [TestMethod]
    public void Sqlite_net_works_in_the_mock()
    {
        using var box = new Sandbox(new() { ["data"] = new MockTree() });
        using (var database = new SQLite.SQLiteConnection("data/app.db"))
        {
            database.CreateTable<Note>();
            database.Insert(new Note { Text = "mocked" });
        }

        Sql.Run("select Text from Note", "data/app.db").ShouldBe("mocked");
    }
#endif

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseAndEnd()
    {
        using var box = new Sandbox();
        Sql.Run(Create);
        box.Fs.OpenFiles.ShouldNotBeEmpty();
        return new(box.Fs);
    }
}
