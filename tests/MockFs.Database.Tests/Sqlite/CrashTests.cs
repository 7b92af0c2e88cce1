using Dapper;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Sqlite;

/// <summary>SQLite and the crash model check each other.</summary>
[TestClass]
public class CrashTests
{
    private static readonly CrashOptions Some = new()
    {
        MaxStates = OperatingSystem.IsWindows() ? 300 : 1500,
    };

    /// <summary>Deleting the journal is the commit, and SQLite's documentation says that only "extra" waits for that to reach the disk.</summary>
    [TestMethod]
    [DataRow("delete", "extra", 0)]
    [DataRow("delete", "full", 1)]
    [DataRow("truncate", "full", 0)]
    [DataRow("persist", "full", 0)]
    [DataRow("wal", "full", 0)]
    public void With_syncing_every_power_loss_recovers_with_the_marked_commits(
        string journal,
        string syncing,
        int mayLose
    )
    {
        using var box = new Sandbox(options: new() { Crashable = true });
        Commit(journal, syncing, box.Fs.Mark);
        var mostLost = 0;

        var result = box.Fs.CheckCrashes(
            crash => mostLost = Math.Max(mostLost, crash.Marks.Count - CountWholeCommits()),
            Some
        );

        (mostLost, result.Runs > 100).ShouldBe((mayLose, true));
    }

    [TestMethod]
    [DataRow("delete")]
    [DataRow("wal")]
    public void Without_syncing_a_power_loss_does_damage_and_a_kill_does_not(string journal)
    {
        using var box = new Sandbox(options: new() { Crashable = true });
        Commit(journal, "off", box.Fs.Mark);

        box.Fs.CheckCrashes(
            crash => CountWholeCommits().ShouldBeGreaterThanOrEqualTo(crash.Marks.Count),
            new() { Kind = CrashKind.Kill }
        );
        Should.Throw<MockCheckException>(() => box.Fs.CheckCrashes(_ => CountWholeCommits(), Some));
    }

    [TestMethod]
    [DataRow("delete", FileError.IOError)]
    [DataRow("wal", FileError.IOError)]
    [DataRow("wal", FileError.DiskFull)]
    public void Every_IO_error_leaves_whole_commits(string journal, FileError error)
    {
        using var box = new Sandbox();
        var marks = 0;

        var result = box.Fs.CheckFailures(
            () => Commit(journal, "full", _ => marks++, () => marks = 0),
            failure =>
            {
                (failure.Exception is null or SqliteException).ShouldBeTrue();
                CountWholeCommits().ShouldBeInRange(marks, marks + 1);
            },
            new() { Error = error }
        );

        (result.IsComplete, result.Runs > 100).ShouldBe((true, true));
    }

    /// <summary>Each commit adds a row of several pages, and changes all the others.</summary>
    private static void Commit(
        string journal,
        string syncing,
        Action<string> mark,
        Action start = null
    )
    {
        start?.Invoke();
        using var connection = Sql.Open(settings: "Pooling=False");
        connection.Execute(
            $"pragma synchronous = {syncing}; pragma journal_mode = {journal}; create table t (version, text)"
        );
        for (var commit = 1; commit <= 3; commit++)
        {
            connection.Execute(
                $"begin; insert into t values (0, ''); update t set version = {commit}, text = replace(hex(zeroblob(2500)), '0', {commit}); commit"
            );
            mark($"commit {commit}");
        }
    }

    private static int CountWholeCommits()
    {
        using var connection = Sql.Open(settings: "Pooling=False");
        connection.ExecuteScalar<string>("pragma integrity_check").ShouldBe("ok");
        var rows = connection
            .Query<(int Version, string Text)>(
                "create table if not exists t (version, text); select * from t"
            )
            .ToList();
        rows.Distinct()
            .ShouldBe(
                rows.Count == 0 ? [] : [(rows.Count, new string((char)('0' + rows.Count), 5000))]
            );
        return rows.Count;
    }
}
