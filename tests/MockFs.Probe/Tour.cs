using System.Runtime.InteropServices;

namespace MockFs.Probe;

/// <summary>The main API once, then a hot loop, for platforms that are too slow or too partial to run the whole suite.</summary>
internal static class Tour
{
    public static int Run()
    {
        var real = Directory.CreateTempSubdirectory("mockfs-real-").FullName;
        var root = Path.Join(Path.GetTempPath(), $"mockfs-mock-{Guid.NewGuid():N}");
        File.WriteAllText(Path.Join(real, "fixture"), "real");
        UseTheApi(real, root);
        var result = HotLoop.Run(real, root);

        Path.Exists(root).ShouldBeFalse();
        Directory.Delete(real, recursive: true);
        Console.WriteLine(
            $"toured {(OperatingSystem.IsMacOS() ? "macOS" : "Linux")} {RuntimeInformation.ProcessArchitecture}"
        );
        return result;
    }

    private static void UseTheApi(string real, string root)
    {
        var time = new DateTime(2001, 2, 3, 4, 5, 6, DateTimeKind.Utc);
        var config = new MockTree
        {
            ["text"] = "one",
            ["dir/bytes"] = new byte[] { 8, 6, 7 },
            ["secret"] = Mock.File("x") with { Mode = UnixFileMode.None, LastWriteTime = time },
            ["empty"] = Mock.Directory(),
            ["link"] = Mock.Symlink("dir"),
            ["loaded"] = Mock.Load(real),
        };
        var fs = Mock.Install(config, new() { CurrentDirectory = root });
        Directory.GetCurrentDirectory().ShouldBe(root);
        Directory
            .GetFileSystemEntries(".")
            .Select(Path.GetFileName)
            .ShouldBe(["dir", "empty", "link", "loaded", "secret", "text"]);
        File.ReadAllBytes("link/bytes").ShouldBe([8, 6, 7]);
        File.GetLastWriteTimeUtc("secret").ShouldBe(time);
        Should.Throw<UnauthorizedAccessException>(() => File.ReadAllText("secret"));
        Should.Throw<FileNotFoundException>(() => File.OpenRead("missing"));

        using (var watcher = new FileSystemWatcher("empty") { EnableRaisingEvents = true })
        {
            var created = new List<string>();
            watcher.Created += (_, change) => created.Add(change.Name);
            File.Copy("text", "empty/copy");
            fs.WaitForWatchers();
            created.ShouldBe(["copy"]);
        }

        File.AppendAllText("loaded/fixture", " and more");
        fs["loaded/fixture"].ShouldBe("real and more");
        Mock.Bypass(() => File.ReadAllText(Path.Join(real, "fixture"))).ShouldBe("real");
        Mock.Restore();
        File.Exists(Path.Join(root, "text")).ShouldBeFalse();
    }
}
