using Dapper;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Sqlite;

internal static class Sql
{
    public static SqliteConnection Open(string path = "app.db", string settings = "")
    {
        var connection = new SqliteConnection($"Data Source={path};{settings}");
        connection.Open();
        return connection;
    }

    /// <summary>Opens the database, runs the statements, and gives the last result.</summary>
    public static string Run(string sql, string path = "app.db", string settings = "")
    {
        using var connection = Open(path, settings);
        return connection.ExecuteScalar(sql)?.ToString();
    }

    /// <summary>The rows of each statement, or the extended code of the error. It never waits for a lock.</summary>
    public static string Try(this SqliteConnection connection, string sql)
    {
        List<string> rows = [];
        var result = SQLitePCL.raw.sqlite3_exec(
            connection.Handle,
            sql,
            (SQLitePCL.strdelegate_exec)(
                (_, values, _) =>
                {
                    rows.Add(string.Join(',', values));
                    return 0;
                }
            ),
            null,
            out _
        );
        return result == 0
            ? string.Join(' ', rows)
            : $"error {SQLitePCL.raw.sqlite3_extended_errcode(connection.Handle)}";
    }
}
