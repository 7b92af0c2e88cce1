using System.IO.Abstractions;
using System.IO.Abstractions.TestingHelpers;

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

    /// <summary>That library follows the host, so it passes only on Windows.</summary>
    [TestMethod]
    public void A_test_with_drive_letters_as_it_was()
    {
        if (OperatingSystem.IsWindows())
        {
            Test();
        }
        else
        {
            Should.Throw<Exception>(Test);
        }

        static void Test()
        {
            var fileSystem = new MockFileSystem(
                new Dictionary<string, MockFileData> { [@"C:\notes\todo.txt"] = new("Buy milk") }
            );

            new Archiver(fileSystem).Archive(@"C:\notes\todo.txt");

            fileSystem.File.ReadAllText(@"C:\notes\old\todo.txt").ShouldBe("Buy milk");
        }
    }

    [TestMethod]
    public void A_test_with_drive_letters_moved_over()
    {
        using var fs = Mock.Install(
            new() { [@"C:\notes\todo.txt"] = "Buy milk" },
            new() { WindowsPaths = true }
        );

        new Archiver(new FileSystem()).Archive(@"C:\notes\todo.txt");

        fs[@"C:\notes\old\todo.txt"].ShouldBe("Buy milk");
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

    private sealed class Archiver(IFileSystem files)
    {
        public void Archive(string path)
        {
            var folder = files.Directory.CreateDirectory(
                files.Path.Combine(files.Path.GetDirectoryName(path), "old")
            );
            files.File.Move(
                path,
                files.Path.Combine(folder.FullName, files.Path.GetFileName(path))
            );
        }
    }
}
