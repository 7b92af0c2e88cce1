using SharpCompress.Archives;
using SharpCompress.Writers.SevenZip;

namespace MockFs.Tests.Docs;

/// <summary>The docs' examples of other sources. Their mocks start in the sandbox's directory, which the disk lacks.</summary>
[TestClass]
public sealed class SourceExamples : IDisposable
{
    private readonly RealFolder real = new();
    private readonly Sandbox box = new();

    public void Dispose()
    {
        box.Dispose();
        real.Dispose();
    }

    [TestMethod]
    public void SevenZip()
    {
        var real7z = real["site.7z"];
        using (Mock.Bypass())
        using (var file = File.Create(real7z))
        using (var writer = new SevenZipWriter(file, new SevenZipWriterOptions()))
        {
            writer.WriteDirectory("uploads", null);
            writer.Write("css/site.css", new MemoryStream("body {}"u8.ToArray()), null);
            writer.Write("empty", new MemoryStream(), null);
        }

        static MockTree Unpack(string path)
        {
            var tree = new MockTree();
            using var archive = ArchiveFactory.OpenArchive(path);
            using var reader = archive.ExtractAllEntries();
            while (reader.MoveToNextEntry())
            {
                if (reader.Entry.IsDirectory)
                {
                    tree.Add(reader.Entry.Key, Mock.Directory());
                    continue;
                }

                using var bytes = new MemoryStream();
                reader.WriteEntryTo(bytes);
                tree.Add(
                    reader.Entry.Key,
                    Mock.File(bytes.ToArray()) with
                    {
                        LastWriteTime = reader.Entry.LastModifiedTime,
                    }
                );
            }

            return tree;
        }

        using var fs = Mock.Install(new() { ["site"] = Mock.LazyDirectory(() => Unpack(real7z)) });

        File.ReadAllText("site/css/site.css").ShouldBe("body {}");

        Listing("site").ShouldBe(["css", "css/site.css", "empty", "uploads"]);
        File.Exists(real7z).ShouldBeFalse();
    }

    [TestMethod]
    public void MemfsSnapshot()
    {
        using var fs = Mock.Install(
            MockTree.FromJson(
                """
                [0, {}, {
                  "a.txt": [1, {}, "data:application/octet-stream;base64,aGk="],
                  "latest": [2, { "target": "a.txt" }]
                }]
                """
            )
        );

        File.ReadAllText("latest").ShouldBe("hi");
    }
}
