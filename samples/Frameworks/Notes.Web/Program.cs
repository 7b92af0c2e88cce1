using Microsoft.Data.Sqlite;
using Notes;

var app = WebApplication.Create(args);
var notebook = new Notebook(
    app.Configuration["Folder"]
        ?? throw new InvalidOperationException("appsettings.json names no Folder.")
);
app.MapGet("/notes", () => notebook.Titles());
app.MapGet("/notes/{title}", (string title) => notebook.Read(title));
if (app.Configuration["Database"] is { } database)
{
    Query(database, "create table if not exists visits (x)");
    app.MapGet("/visit", () =>
        Query(database, "insert into visits values (1); select count(*) from visits")
    );
}

app.Run();

static object? Query(string database, string sql)
{
    using var connection = new SqliteConnection($"Data Source={database}");
    connection.Open();
    using var command = new SqliteCommand(sql, connection);
    return command.ExecuteScalar();
}
