using Lucene.Net.Documents;
using Lucene.Net.Index;
using Lucene.Net.Util;
using NuGet.Configuration;
using FSDirectory = Lucene.Net.Store.FSDirectory;

namespace NativeLibraries;

/// <summary>Managed libraries that import the system's file calls for themselves. They need no real file.</summary>
[TestClass]
[TestCategory("Usual")]
[TestCategory("Managed")]
[TestCategory("Wine")]
public sealed class ManagedTests : InTempFolder
{
    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Lucene_commits(bool hasOwnMock)
    {
        using var fs = hasOwnMock ? Mock.Install() : null;
        using var directory = FSDirectory.Open(this["index"]);
        using (var writer = new IndexWriter(directory, new(LuceneVersion.LUCENE_48, null)))
        {
            writer.AddDocument([new StringField("name", "one", Field.Store.YES)]);
            writer.Commit();
        }

        using var reader = DirectoryReader.Open(directory);
        reader.Document(0).Get("name").ShouldBe("one");
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void NuGet_saves_its_settings(bool hasOwnMock)
    {
        using var fs = hasOwnMock ? Mock.Install(new() { [Folder] = Mock.Directory() }) : null;
        var settings = new Settings(Folder);

        SettingsUtility.SetConfigValue(settings, "key", "value");

        File.ReadAllText(this["NuGet.Config"]).ShouldContain("value=\"value\"");
    }
}
