using Dapper;

namespace MockFs.Tests.Sqlite;

/// <summary>In a lent directory a database is the real folder's, and no connection crosses the loan's beginning or end.</summary>
[TestClass]
public class LoanTests
{
    [TestMethod]
    [DataRow("delete")]
    [DataRow("wal")]
    public void A_pooled_database_goes_to_the_real_folder_and_comes_back(string journal)
    {
        using var box = new Sandbox();
        Sql.Run($"pragma journal_mode = {journal}; create table t (x); insert into t values (1)");
        using (var lent = box.Fs.Lend())
        {
            Sql.Run("insert into t values (2)");
            box.Fs.Walk().ShouldNotBeEmpty();
            Mock.Bypass(() =>
                Sql.Run("insert into t values (4)", Path.Join(lent.Path, "app.db"), "Pooling=false")
            );
            Sql.Run("select sum(x) from t").ShouldBe("7");
        }

        Sql.Run("select sum(x) from t").ShouldBe("7");
    }

    [TestMethod]
    public void An_open_connection_keeps_a_loan_from_beginning_and_from_ending()
    {
        using var box = new Sandbox();
        using (var before = Sql.Open())
        {
            before.Execute("create table t (x)");
            Should
                .Throw<IOException>(() => box.Fs.Lend())
                .Message.ShouldContain("Close that first");
        }

        var lent = box.Fs.Lend();
        using (var during = Sql.Open())
        {
            Should.Throw<IOException>(lent.Dispose).Message.ShouldContain("SQLite connection");
            during.Execute("insert into t values (1)");
        }

        lent.Dispose();
        (Sql.Run("select sum(x) from t"), Mock.Bypass(() => Path.Exists(lent.Path))).ShouldBe(
            ("1", false)
        );
    }
}
