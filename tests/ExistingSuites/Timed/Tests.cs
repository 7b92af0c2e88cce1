using System.Text;
using Microsoft.Data.Sqlite;

namespace Existing.Timed;

/// <summary>Each test works in a temp folder of its own. SUITE_TESTS says how many there are of each kind.</summary>
public sealed class Tests : IDisposable
{
    private const int Files = 20;
    private const int Commits = 20;

    private static readonly string Text = new('x', 2000);

    private readonly DirectoryInfo temp = Directory.CreateTempSubdirectory("timed-");

    public static TheoryData<int> Numbers =>
        [
            .. Enumerable.Range(
                0,
                int.Parse(Environment.GetEnvironmentVariable("SUITE_TESTS") ?? "1")
            ),
        ];

    [Theory, MemberData(nameof(Numbers))]
    public void Rewrites_files(int number) => ConvertFiles(number, File.WriteAllText);

    [Theory, MemberData(nameof(Numbers))]
    public void Flushes_files(int number) => ConvertFiles(number, WriteAndFlush);

    [Theory, MemberData(nameof(Numbers))]
    public void Commits_to_SQLite(int number)
    {
        var path = Path.Join(temp.FullName, "test.db");
        using var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = "create table items(value integer)";
        command.ExecuteNonQuery();

        command.CommandText = "insert into items values($value)";
        command.Parameters.AddWithValue("$value", number);
        for (var commit = 0; commit < Commits; commit++)
        {
            command.ExecuteNonQuery();
        }

        command.CommandText = "select sum(value) from items";
        Assert.Equal((long)number * Commits, command.ExecuteScalar());
        Assert.True(File.Exists(path));
    }

    public void Dispose()
    {
        // A run that was meant for the overlay must not be timed on the disk.
        var isOverlaid = AppContext.GetData("MockFs.Disk") is not null;
        Assert.Equal(Environment.GetEnvironmentVariable("SUITE_DISK") == "Overlay", isOverlaid);
        temp.Delete(recursive: true);
    }

    private static void WriteAndFlush(string path, string text)
    {
        using var stream = File.Create(path);
        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush(flushToDisk: true);
    }

    private void ConvertFiles(int number, Action<string, string> save)
    {
        var input = temp.CreateSubdirectory("in").FullName;
        var output = temp.CreateSubdirectory("out").FullName;
        for (var index = 0; index < Files; index++)
        {
            File.WriteAllText(Path.Join(input, $"{index}.txt"), Text + number);
        }

        foreach (var file in Directory.GetFiles(input))
        {
            save(
                Path.Join(output, Path.GetFileName(file)),
                File.ReadAllText(file).ToUpperInvariant()
            );
        }

        var results = Directory.GetFiles(output).Select(File.ReadAllText);
        Assert.Equal(Enumerable.Repeat(Text.ToUpperInvariant() + number, Files), results);
    }
}
