using Microsoft.EntityFrameworkCore;

namespace MockFs.Tests.Sqlite;

[TestClass]
public sealed class EntityFrameworkTests : IDisposable
{
    private static readonly Lazy<MockTree> Migrated = new(() =>
    {
        using var fs = Mock.Install();
        using (var db = new NotesContext())
        {
            db.Database.Migrate();
        }

        fs.Dispose(); // closes the pooled connection
        return fs.Snapshot(".");
    });

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [TestMethod]
    public void Saves_a_note()
    {
        using var fs = Mock.Install();
        using var db = new NotesContext(); // UseSqlite("Data Source=notes.db")
        db.Database.Migrate();

        db.Notes.Add(new() { Text = "Buy milk" });
        db.SaveChanges();

        File.Exists("notes.db").ShouldBeTrue(); // in the mock, and nowhere else
    }

    [TestMethod]
    public void Starts_from_a_snapshot()
    {
        using var fs = Mock.Install(Migrated.Value);
        using var db = new NotesContext();

        db.Notes.ShouldBeEmpty();

        Listing().ShouldBe(["notes.db", "notes.db-shm", "notes.db-wal"]);
        db.Database.EnsureDeleted().ShouldBeTrue();
        Listing().ShouldBeEmpty();
    }

    [TestMethod]
    public async Task Two_hundred_parallel_tests_with_one_connection_string_stay_apart()
    {
        var (migrated, allMigrated) = (
            0,
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
        );

        var texts = await Task.WhenAll(
            Enumerable
                .Range(0, 200)
                .Select(test =>
                    Task.Run(async () =>
                    {
                        using var fs = Mock.Install();
                        try
                        {
                            using var db = new NotesContext();
                            await db.Database.MigrateAsync();
                            db.Notes.Add(new() { Text = $"{test}" });
                            await db.SaveChangesAsync();
                        }
                        finally
                        {
                            _ =
                                Interlocked.Increment(ref migrated) == 200
                                && allMigrated.TrySetResult();
                        }

                        await allMigrated.Task;
                        using var again = new NotesContext();
                        return (await again.Notes.SingleAsync()).Text;
                    })
                )
        );

        texts.ShouldBe(Enumerable.Range(0, 200).Select(test => $"{test}"));
    }
}
