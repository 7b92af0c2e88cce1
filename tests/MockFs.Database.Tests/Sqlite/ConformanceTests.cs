namespace MockFs.Tests.Sqlite;

/// <summary>One body of SQL, on the disk and in a mock.</summary>
[TestClass]
public class ConformanceTests
{
    private const string Many =
        "with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000) insert into t select i, hex(zeroblob(200)) from n";

    [TestMethod]
    [DataRow("delete", "")]
    [DataRow("truncate", "")]
    [DataRow("persist", "")]
    [DataRow("memory", "")]
    [DataRow("off", "")]
    [DataRow("wal", "")]
    [DataRow("delete", "Cache=Shared")]
    public void Two_connections_get_the_same_results_and_errors(string journal, string settings)
    {
        using var real = new RealFolder();
        var onDisk = Play(real.Path, journal, settings);
        using var box = new Sandbox(
            options: new()
            {
                Privileged = OperatingSystem.IsLinux() && UnixApi.Native.IgnoresPermissions(),
            }
        );

        Play(box.Root, journal, settings).ShouldBe(onDisk);

        onDisk.ShouldContain(line => line.EndsWith(settings == "" ? "error 5" : "error 262"));
        box.Fs.SaveTo(real["saved"]);
        Mock.Bypass(() => Sql.Run("pragma integrity_check", real["saved/app.db"], "Pooling=False"))
            .ShouldBe("ok");
    }

    private static List<string> Play(string folder, string journal, string settings)
    {
        List<string> log = [];
        var path = Path.Join(folder, "app.db");
        settings += ";Pooling=False";
        using (var one = Sql.Open(path, settings))
        using (var two = Sql.Open(path, settings))
        {
            Step(
                1,
                $"pragma journal_mode = {journal}; pragma temp_store = file; pragma cache_size = 10; create table t (id, text)"
            );
            Step(2, $"pragma journal_mode = {journal}; select count(*) from t");
            Step(1, "begin immediate; insert into t values (0, 'first')");
            Step(2, "select count(*) from t");
            Step(2, "insert into t values (0, 'blocked')");
            Step(2, "begin; select count(*) from t");
            Step(1, "commit");
            Step(2, "insert into t values (0, 'stale')");
            Step(2, "select count(*) from t; commit");
            Step(1, "commit");
            Step(1, "begin exclusive");
            Step(2, "select count(*) from t");
            Step(
                1,
                $"{Many}; savepoint s; update t set text = text || id; {(journal == "off" ? "" : "rollback to s;")} commit"
            );
            Step(
                1,
                "create temp table copy as select * from t order by random(); select count(*), sum(length(text)) from copy"
            );
            Step(2, "begin; select count(*) from t");
            Step(1, "pragma wal_checkpoint(truncate)");
            Step(2, "commit");
            Step(
                1,
                $"attach '{Path.Join(folder, "second.db")}' as second; create table second.u (x); begin; insert into u values (1); delete from t where id % 2; commit"
            );
            Step(1, $"attach '{Path.Join(folder, "missing", "third.db")}' as third");
            Step(1, $"detach second; vacuum; vacuum into '{Path.Join(folder, "copy.db")}'");
            Step(2, "pragma integrity_check; select count(*), sum(id) from t");

            void Step(int who, string sql) =>
                log.AddRange([
                    $"{who}: {sql.Replace(folder, "")} -> {(who == 1 ? one : two).Try(sql)}",
                    Files(),
                ]);
        }

        File.SetAttributes(Path.Join(folder, "copy.db"), FileAttributes.ReadOnly);
        File.WriteAllText(Path.Join(folder, "text.db"), new string('x', 5000));
        foreach (var name in new[] { "copy.db", "text.db" })
        {
            using var connection = Sql.Open(Path.Join(folder, name), settings);
            log.Add(
                $"{name}: {connection.Try("select count(*) from t")}, {connection.Try("delete from t")}"
            );
        }

        if (!OperatingSystem.IsWindows())
        {
            using var moved = Sql.Open(Path.Join(folder, "second.db"), settings);
            File.Move(Path.Join(folder, "second.db"), Path.Join(folder, "moved.db"));
            log.Add($"moved: {moved.Try("insert into u values (2)")}");
        }

        return [.. log, Files()];

        string Files() =>
            string.Join(
                ' ',
                Listing(folder)
                    .Select(name => $"{name}:{new FileInfo(Path.Join(folder, name)).Length}")
            );
    }
}
