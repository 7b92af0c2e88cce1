using Microsoft.Data.Sqlite;

namespace Accidents;

/// <summary>SQL can name a file without a connection being opened to it.</summary>
internal static class SqliteCases
{
    private const string SharedMemory = "file:m?mode=memory&cache=shared";

    [Case("Real", "Overlay", "Guarded")]
    public static void A_shared_memory_database_attaches_a_real_one() =>
        ExpectRefused(SharedMemory, "attach 'real.db' as other; delete from other.t");

    [Case("Real", "Overlay", "Guarded")]
    public static void A_database_is_attached_through_a_real_file_system() =>
        ExpectRefused(
            "file::memory:",
            "attach 'file:real.db?vfs=unix' as other; delete from other.t"
        );

    [Case("Overlay")]
    public static void A_shared_memory_database_is_saved_to_a_file() =>
        ExpectRefused(SharedMemory, "create table t (x); vacuum into 'saved.db'");

    private static void ExpectRefused(string database, string sql)
    {
        Mock.Bypass(() => Run("real.db", "create table t (x); insert into t values (1)"));
        var needsMock = Environment.GetEnvironmentVariable("MOCKFS_DISK") == "Real";
        using var fs = needsMock ? Mock.Install() : null;

        Should.Throw<SqliteException>(() => Run(database, sql));

        Mock.Refusals.ShouldHaveSingleItem().Path.ShouldEndWith(".db");
        Mock.Bypass(() => Run("real.db", "select count(*) from t")).ShouldBe(1);
        Real.Has("saved.db").ShouldBeFalse();
    }

    private static object Run(string database, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={database};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        if (sql.StartsWith("select", StringComparison.Ordinal))
        {
            return command.ExecuteScalar();
        }

        return command.ExecuteNonQuery();
    }
}
