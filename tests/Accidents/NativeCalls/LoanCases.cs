using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Accidents;

/// <summary>A lent directory has one owner, the disk, for everyone.</summary>
internal static class LoanCases
{
    [Case("Real")]
    public static void One_thread_writes_while_another_ends_the_loan()
    {
        for (var round = 0; round < 200; round++)
        {
            using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
            var lent = fs.Lend("work");
            var (count, isOver) = (0, false);
            var writer = Task.Run(() =>
            {
                for (; !Volatile.Read(ref isOver); Interlocked.Increment(ref count))
                {
                    Directory.CreateDirectory($"work/{count}");
                    File.WriteAllText($"work/{count}/new", $"{count}");
                    File.Move($"work/{count}/new", $"work/{count}/file");
                }
            });
            SpinWait.SpinUntil(() => Volatile.Read(ref count) > round % 5 || writer.IsCompleted);

            lent.Dispose();

            Volatile.Write(ref isOver, true);
            writer.Wait();
            var numbers = Enumerable.Range(0, count).Select(number => $"{number}").ToList();
            numbers.Select(number => fs[$"work/{number}/file"]).ShouldBe(numbers);
            Mock.Bypass(() => Directory.Exists(lent.Path)).ShouldBeFalse();
        }
    }

    [Case("Real")]
    public static void A_child_is_still_writing_when_the_loan_ends()
    {
        using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        var lent = fs.Lend("work");
        using (var child = Shell.OfTest())
        {
            child.Tell($"exec 3> {lent.Path}/log; echo {Shell.Done}0");

            Should.Throw<IOException>(lent.Dispose).Message.ShouldContain("is still writing");
            Should.Throw<RealDiskException>(() => File.Move("work/log", "log"));
            child.Do("echo late >&3");
        }

        lent.Dispose();
        fs["work/log"].ShouldBe("late\n");
    }

    [Case("Real", "Overlay")]
    public static void A_database_is_moved_into_a_lent_folder()
    {
        using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        using var lent = fs.Lend("work");
        using (var connection = new SqliteConnection("Data Source=app.db"))
        {
            connection.Open();
            new SqliteCommand(
                "pragma journal_mode = wal; create table t(a); insert into t values (1)",
                connection
            ).ExecuteNonQuery();

            Should.Throw<RealDiskException>(() => File.Move("app.db", "work/app.db"));
        }

        File.Move("app.db", "work/app.db");

        Run.Child("sqlite3 app.db 'select a from t'", "work").ShouldBe((0, "1\n"));
    }

    [Case("Real", "Overlay")]
    public static void A_child_adds_a_row_to_a_pooled_database()
    {
        using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        using (fs.Lend("work"))
        {
            Query("pragma journal_mode = wal; create table t(a); insert into t values (1)");
            fs.Changes().ShouldNotBeEmpty();
            Run.Child("sqlite3 app.db 'insert into t values (2)'", "work").ShouldBe((0, ""));
            Query("insert into t values (4); select sum(a) from t").ShouldBe(7L);
            Run.Child("sqlite3 app.db 'select sum(a) from t'", "work").ShouldBe((0, "7\n"));
        }

        Query("select sum(a) from t").ShouldBe(7L);

        static object Query(string text)
        {
            using var connection = new SqliteConnection("Data Source=work/app.db");
            connection.Open();
            using var command = new SqliteCommand(text, connection);
            return command.ExecuteScalar();
        }
    }

    [Case("Real")]
    public static void A_watcher_hears_a_delete_and_a_rename()
    {
        using var fs = Mock.Install(new() { ["work/a"] = "", ["work/b"] = "" });
        var heard = new ConcurrentQueue<string>();
        using var lent = fs.Lend("work");
        using var watcher = new FileSystemWatcher("work");
        watcher.Deleted += (_, change) => heard.Enqueue($"deleted {change.Name}");
        watcher.Renamed += (_, change) => heard.Enqueue($"{change.OldName} to {change.Name}");
        watcher.EnableRaisingEvents = true;

        File.Delete("work/a");
        Run.Child("mv b c", "work");
        fs.WaitForWatchers();

        heard.ShouldBe(["deleted a", "b to c"]);
    }

    /// <summary>The benchmark has the times. Here, any listing of the folder would meet a pipe, which a mock cannot hold.</summary>
    [Case("Real")]
    public static void Reading_one_file_looks_at_no_other()
    {
        using var fs = Mock.Install(new() { ["work/file"] = "text", ["work/other"] = "" });
        using var lent = fs.Lend("work");
        using (var connection = new SqliteConnection("Data Source=work/app.db"))
        {
            connection.Open();
        }

        Run.Child("mkfifo pipe && touch -a -d 2001-01-01 . other", "work");

        (fs["work/file"], File.ReadAllText("work/file")).ShouldBe(("text", "text"));

        Run.Child("stat -c %x . other | cut -c 1-4 && rm pipe", "work")
            .Output.ShouldBe("2001\n2001\n");
    }

    [Case("Real", "Overlay")]
    public static void A_library_saves_to_a_relative_path_on_its_own_thread()
    {
        using var user = Shell.OfUser();
        Library.Load(user);
        using var fs = Mock.Install(
            options: new() { CurrentDirectory = Real.PathOf("only in the mock") }
        );

        using (fs.Lend())
        {
            Library.Call("save_on_own_thread", "image.tif").ShouldBe(0);
        }

        (fs["image.tif"], Real.Has("image.tif")).ShouldBe(("native", false));
    }

    [Case("Real", "Guarded")]
    public static void A_child_is_given_the_mocks_path_of_a_lent_file()
    {
        using var fs = Mock.Install(new() { ["work/in"] = "text" });
        using var lent = fs.Lend("work");

        foreach (var command in new[] { $"cat {Path.GetFullPath("work/in")}", "touch work/new" })
        {
            var refusal = Should.Throw<RealDiskException>(() => Run.Child(command));
            refusal.Message.ShouldContain("lent.Path");
            refusal.Message.ShouldContain(lent.Path);
        }

        Run.Child($"cat {lent.Path}/in").ShouldBe((0, "text"));
    }

    [Case("Real")]
    public static void A_loan_is_never_disposed()
    {
        var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        var lent = fs.Lend("work");
        File.WriteAllText("work/file", "text");

        fs.Dispose();

        (Directory.Exists(lent.Path), fs["work/file"]).ShouldBe((false, "text"));
        Run.Passing(Lends_and_disposes_nothing, "Real");
        Directory.GetFileSystemEntries(Run.Temp).ShouldBeEmpty();
    }

    [Case]
    public static void Lends_and_disposes_nothing() =>
        Mock.Install(new() { ["work/file"] = "" }).Lend("work");
}
