using System.Data.Common;
using System.Data.SQLite;
using DuckDB.NET.Data;
using ImageMagick;
using LibGit2Sharp;
using ParquetSharp;
using RocksDbSharp;
using SkiaSharp;

namespace NativeLibraries;

/// <summary>Each library reads what System.IO wrote, and System.IO reads what it wrote.</summary>
[TestClass]
[TestCategory("Usual")]
public sealed class LibraryTests : InTempFolder
{
    [TestCleanup]
    public void NothingWasRefused() => Mock.Refusals.ShouldBeEmpty();

    [TestMethod]
    [TestCategory("Wine")]
    public void LibGit2Sharp_stages_a_file_and_checks_it_out()
    {
        var folder = this["repository"];
        using (var repository = new Repository(Repository.Init(folder)))
        {
            File.WriteAllText(Path.Join(folder, "a"), "first");
            Commands.Stage(repository, "*");
            repository.Index.Select(entry => entry.Path).ShouldBe(["a"]);
            var author = new Signature("Test", "test@example.com", DateTimeOffset.Now);
            var commit = repository.Commit("Add a", author, author);
            File.Delete(Path.Join(folder, "a"));

            repository.Reset(ResetMode.Hard, commit);
        }

        File.ReadAllText(Path.Join(folder, "a")).ShouldBe("first");
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            File.SetAttributes(file, FileAttributes.Normal);
        }

        Directory.Delete(folder, recursive: true);
        Mock.Bypass(() => Directory.Exists(folder)).ShouldBeFalse();
    }

    [TestMethod]
    [TestCategory("Wine")]
    [DataRow(true)]
    [DataRow(false)]
    public void SkiaSharp_writes_and_decodes_a_picture(bool isLoose)
    {
        var (first, second) = isLoose
            ? (Loose(".png"), Loose(".png"))
            : (this["first.png"], this["second.png"]);
        using (var bitmap = new SKBitmap(3, 2))
        using (var stream = new SKFileWStream(first))
        {
            bitmap.Encode(stream, SKEncodedImageFormat.Png, 100).ShouldBeTrue();
        }

        File.WriteAllBytes(second, File.ReadAllBytes(first));

        using var decoded = SKBitmap.Decode(second);
        decoded.Width.ShouldBe(3);
    }

    [TestMethod]
    public void DuckDB_reads_a_folder_of_tables_and_writes_one()
    {
        File.WriteAllText(this["a.csv"], "n\n1\n2\n");
        File.WriteAllText(this["b.csv"], "n\n3\n");
        using (var connection = new DuckDBConnection($"Data Source={this["first.db"]}"))
        {
            Query(
                connection,
                $"create table t as select * from read_csv('{this["*.csv"]}'); copy (select sum(n) s from t) to '{this["sum.txt"]}'"
            );
        }

        File.ReadAllLines(this["sum.txt"]).ShouldBe(["s", "6"]);
        var copy = Loose(".db");
        File.Copy(this["first.db"], copy);
        using var again = new DuckDBConnection($"Data Source={copy}");
        Query(again, "insert into t values (4)");
        Query(again, "select count(*) from t").ShouldBe(4L);
    }

    [TestMethod]
    public void RocksDB_flushes_on_its_own_threads_and_opens_a_copy()
    {
        var options = new DbOptions().SetCreateIfMissing();
        using (var database = RocksDb.Open(options, this["first"]))
        {
            database.Put("key", "value");
            database.CompactRange("a", "z");
        }

        Directory.GetFiles(this["first"], "*.sst").ShouldNotBeEmpty();
        var copy = Loose("");
        CopyFolder(this["first"], copy);
        using var again = RocksDb.Open(options, copy);
        again.Get("key").ShouldBe("value");
    }

    [TestMethod]
    [TestCategory("Wine")]
    [DataRow("delete")]
    [DataRow("wal")]
    public void System_Data_SQLite_opens_a_copy(string journal)
    {
        if (journal == "wal" && OperatingSystem.IsWindows())
        {
            Assert.Inconclusive("Under Wine this fails on the disk too.");
        }

        using (
            var connection = new SQLiteConnection(
                $"Data Source={this["first.db"]};Journal Mode={journal}"
            )
        )
        {
            Query(connection, "create table t(n); insert into t values (1)");
        }

        var copy = Loose(".db");
        File.WriteAllBytes(copy, File.ReadAllBytes(this["first.db"]));
        using var again = new SQLiteConnection($"Data Source={copy}");
        Query(again, "insert into t values (2); select sum(n) from t").ShouldBe(3L);
    }

    [TestMethod]
    public void ImageMagick_converts_a_picture()
    {
        File.WriteAllText(this["in.pbm"], "P1\n2 1\n0 1\n");
        var result = Loose(".png");

        using (var image = new MagickImage(this["in.pbm"]))
        {
            image.Write(result);
        }

        File.ReadAllBytes(result)[1..4].ShouldBe("PNG"u8.ToArray());
    }

    [TestMethod]
    public void ParquetSharp_reads_a_copy()
    {
        using (var writer = new ParquetFileWriter(this["first.parquet"], [new Column<int>("n")]))
        {
            using (var rows = writer.AppendRowGroup())
            using (var column = rows.NextColumn().LogicalWriter<int>())
            {
                column.WriteBatch([1, 2, 3]);
            }

            writer.Close();
        }

        var copy = Loose(".parquet");
        File.Copy(this["first.parquet"], copy);
        using var reader = new ParquetFileReader(copy);
        reader.FileMetaData.NumRows.ShouldBe(3);
    }

    private static object Query(DbConnection connection, string text)
    {
        if (connection.State != System.Data.ConnectionState.Open)
        {
            connection.Open();
        }

        using var command = connection.CreateCommand();
        command.CommandText = text;
        return command.ExecuteScalar();
    }
}
