using Lucene.Net.Documents;
using Lucene.Net.Index;
using Lucene.Net.Util;
using FSDirectory = Lucene.Net.Store.FSDirectory;

namespace NativeLibraries;

/// <summary>Lucene.NET promises that a commit survives a crash of the system or a power loss. It flushes through imports of its own.</summary>
[TestClass]
public class LuceneCrashTests
{
    private const int Commits = 3;

    [TestMethod]
    [DataRow(CrashKind.Kill)]
    [DataRow(CrashKind.PowerLoss)]
    public void Every_commit_survives_a_crash(CrashKind kind)
    {
        var folder = Path.Join(Path.GetTempPath(), $"scratch-{Guid.NewGuid():N}");
        using var fs = Mock.Install(options: new() { Crashable = true, CurrentDirectory = folder });
        using (var directory = FSDirectory.Open("index"))
        using (var writer = new IndexWriter(directory, new(LuceneVersion.LUCENE_48, null)))
        {
            // Until its first commit there is no index to open.
            writer.Commit();
            fs.Mark("created");
            for (var commit = 1; commit <= Commits; commit++)
            {
                writer.AddDocument([new StringField("name", $"note {commit}", Field.Store.YES)]);
                writer.Commit();
                fs.Mark("committed");
            }
        }

        var result = fs.CheckCrashes(
            Check,
            new()
            {
                Kind = kind,
                MaxStates = 2000,
                MaxFailures = 5,
            }
        );

        Console.WriteLine(result);
        result.Runs.ShouldBeGreaterThan(50);
        Mock.Bypass(() => Path.Exists(folder)).ShouldBeFalse();
    }

    private static void Check(MockCrash crash)
    {
        if (crash.Marks.Count == 0)
        {
            return;
        }

        using var directory = FSDirectory.Open("index");
        using (var reader = DirectoryReader.Open(directory))
        {
            reader.NumDocs.ShouldBeInRange(crash.Marks.Count - 1, crash.Marks.Count);
            var names = Enumerable
                .Range(0, reader.NumDocs)
                .Select(id => reader.Document(id).Get("name"));
            names.ShouldBe(Enumerable.Range(1, reader.NumDocs).Select(commit => $"note {commit}"));
        }

        using var writer = new IndexWriter(directory, new(LuceneVersion.LUCENE_48, null));
        writer.AddDocument([new StringField("name", "after the crash", Field.Store.YES)]);
        writer.Commit();
    }
}
