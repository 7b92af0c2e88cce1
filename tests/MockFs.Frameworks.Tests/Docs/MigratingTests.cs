using System.IO.Abstractions;

namespace MockFs.Tests.Docs;

/// <summary>The examples of docs/migrating.md.</summary>
[TestClass]
public class MigratingTests
{
    [TestMethod]
    public void Code_that_takes_an_IFileSystem_sees_the_mock()
    {
        using var fs = Mock.Install(new() { ["etc/app.json"] = "{}" });
        var fileSystem = new FileSystem();

        fileSystem.File.ReadAllText("etc/app.json").ShouldBe("{}");
        File.ReadAllText("etc/app.json").ShouldBe("{}");
    }

    [TestMethod]
    public void A_mock_fs_config_translates_item_by_item()
    {
        using var fs = Mock.Install(
            new()
            {
                ["path/to/dir"] = new MockTree
                {
                    ["file.txt"] = "content",
                    ["empty"] = new MockTree(),
                },
                ["logo.png"] = new byte[] { 8, 6, 7 },
                ["old.txt"] = Mock.File("old") with { LastWriteTime = DateTimeOffset.UnixEpoch },
                ["link"] = Mock.Symlink("path/to/dir"),
            }
        );

        File.ReadAllText("link/file.txt").ShouldBe("content");
        Directory.GetFileSystemEntries("link/empty").ShouldBeEmpty();
        File.ReadAllBytes("logo.png").ShouldBe([8, 6, 7]);
        File.GetLastWriteTimeUtc("old.txt").ShouldBe(DateTime.UnixEpoch);
    }
}
