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

    private int unreadable;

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

        var result = fs.CheckCrashes(Check, new() { Kind = kind, MaxStates = 1000 });

        (result.Runs > 50, unreadable > 0).ShouldBe((true, kind == CrashKind.PowerLoss));
        Mock.Bypass(() => Path.Exists(folder)).ShouldBeFalse();
    }

    private void Check(MockCrash crash)
    {
        if (crash.Marks.Count == 0)
        {
            return;
        }

        using var directory = FSDirectory.Open("index");
        if (
            crash.Scope.Find("index/segments.gen") is { Length: > 0 }
            && !File.ReadAllBytes("index/segments.gen").Any(value => value != 0)
        )
        {
            // This file only points to the last commit, and the index opens without it.
            Should.Throw<IndexFormatTooNewException>(() => DirectoryReader.Open(directory));
            File.Delete("index/segments.gen");
            unreadable++;
        }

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
