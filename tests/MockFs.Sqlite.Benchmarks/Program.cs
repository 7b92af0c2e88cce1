using System.Diagnostics;
using Microsoft.Data.Sqlite;
using MockFs;

// Each figure is the best time for 200 commits to a new database, with the places taken in turns.
string[] places =
[
    .. new[] { "MockFs", ":memory:", "/dev/shm", Path.GetTempPath() }.Where(place =>
        !Path.IsPathRooted(place) || Directory.Exists(place)
    ),
];
Console.WriteLine(
    $"\n| 200 commits | {string.Join(" | ", places)} |\n|---|{string.Concat(places.Select(_ => "---|"))}"
);
foreach (var journal in new[] { "DELETE", "WAL" })
{
    // The JIT optimises in the background.
    for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2; )
    {
        Measure("MockFs", journal);
    }

    var rounds = Enumerable
        .Range(0, args.Contains("--quick") ? 5 : 20)
        .Select(_ => Array.ConvertAll(places, place => Measure(place, journal)))
        .ToList();
    var best = places.Select((_, index) => rounds.Min(round => round[index])).ToList();
    Console.WriteLine(
        $"| journal mode {journal} | {best[0] * 1000:F2} ms | {string.Join(" | ", best.Skip(1).Select(time => $"{time / best[0]:F2}×"))} |"
    );
}

static double Measure(string place, string journal)
{
    if (place == ":memory:")
    {
        return Commit(place, journal);
    }

    using var fs = place == "MockFs" ? Mock.Install() : null;
    var folder = Directory.CreateDirectory(
        Path.Join(fs is null ? place : "/", $"mockfs-bench-{Guid.NewGuid():N}")
    );
    var seconds = Commit(Path.Join(folder.FullName, "bench.db"), journal);
    folder.Delete(recursive: true);
    return seconds;
}

static double Commit(string source, string journal)
{
    var clock = Stopwatch.StartNew();
    using var connection = new SqliteConnection($"Data Source={source};Pooling=False");
    connection.Open();
    Run($"pragma journal_mode = {journal}; create table notes (text)");
    for (var commit = 0; commit < 200; commit++)
    {
        Run("insert into notes values ('a note')");
    }

    return clock.Elapsed.TotalSeconds;

    void Run(string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
