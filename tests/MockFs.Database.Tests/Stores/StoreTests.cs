using DBreeze;
using LiteDB;

namespace MockFs.Tests.Stores;

/// <summary>Two managed stores, as their users would check them: every commit that returned must be there afterwards.</summary>
[TestClass]
public class StoreTests
{
    private const int Commits = 3;

    /// <summary>DBreeze's first engine fills static tables with no lock, so parallel tests must not race to be that one.</summary>
    [ClassInitialize]
    public static void StartDBreeze(TestContext context)
    {
        using var box = new Sandbox();
        Insert("DBreeze", () => context.WriteLine("DBreeze has committed."));
    }

    [TestMethod]
    [DataRow("LiteDB", CrashKind.Kill)]
    [DataRow("DBreeze", CrashKind.Kill)]
    [DataRow("DBreeze", CrashKind.PowerLoss)]
    public void Every_commit_survives_a_crash(string store, CrashKind kind)
    {
        using var box = new Sandbox(null, new() { Crashable = true });
        Insert(store, () => box.Fs.Mark("committed"));

        var result = box.Fs.CheckCrashes(
            crash => Count(store).ShouldBeInRange(crash.Marks.Count, Commits),
            new() { Kind = kind }
        );

        result.IsComplete.ShouldBeTrue();
        result.Runs.ShouldBeGreaterThan(20);
    }

    [TestMethod]
    [DataRow("LiteDB")]
    [DataRow("DBreeze")]
    public void Every_commit_survives_an_IO_error_and_a_restart(string store)
    {
        using var box = new Sandbox();
        var (committed, leftOpen) = (0, 0);

        var result = box.Fs.CheckFailures(
            () =>
            {
                committed = 0;
                Insert(store, () => committed++);
            },
            _ =>
            {
                leftOpen += Mock.Current.OpenFiles.Count > 0 ? 1 : 0;
                using var restarted = Mock.Install(Mock.Current.Snapshot());
                Count(store).ShouldBeInRange(committed, Commits);
            }
        );

        result.IsComplete.ShouldBeTrue();
        leftOpen.ShouldBePositive();
    }

    [TestMethod]
    public void LiteDB_can_lose_a_commit_at_a_power_loss()
    {
        using var box = new Sandbox();
        using var fs = Mock.Install(options: new() { Crashable = true });
        using (var db = new LiteDatabase("app.db"))
        {
            db.GetCollection("notes").Insert(new BsonDocument { ["_id"] = 1 });
            fs.Mark("committed");
        }

        var failure = Should.Throw<MockCheckException>(() =>
            fs.CheckCrashes(crash =>
            {
                if (crash.Marks.Count > 0)
                {
                    using var db = new LiteDatabase("app.db");
                    db.GetCollection("notes").Count().ShouldBe(1);
                }
            })
        );

        failure.Message.ShouldContain("app-log.db");
    }

    private static void Insert(string store, Action committed)
    {
        using IDisposable db =
            store == "LiteDB" ? new LiteDatabase("app.db") : new DBreezeEngine("db");
        for (var id = 1; id <= Commits; id++)
        {
            if (db is DBreezeEngine engine)
            {
                using var transaction = engine.GetTransaction();
                transaction.Insert("notes", id, $"note {id}");
                transaction.Commit();
            }
            else
            {
                ((LiteDatabase)db)
                    .GetCollection("notes")
                    .Insert(new BsonDocument { ["_id"] = id, ["text"] = $"note {id}" });
            }

            committed();
        }
    }

    private static int Count(string store)
    {
        if (store == "LiteDB")
        {
            using var db = new LiteDatabase("app.db");
            return db.GetCollection("notes")
                .FindAll()
                .Count(note => note["text"] == $"note {note["_id"].AsInt32}");
        }

        using var engine = new DBreezeEngine("db");
        using var transaction = engine.GetTransaction();
        return transaction
            .SelectForward<int, string>("notes")
            .Count(note => note.Value == $"note {note.Key}");
    }
}
