namespace MockFs.Probe;

/// <summary>Works across the mounts "one", "small" and the read-only "fixed" in a folder, real or mocked, and tells each outcome.</summary>
internal static class Drives
{
    public static string Run(string root, bool isMocked)
    {
        var tree = new MockTree
        {
            ["one"] = Mock.Drive(new() { ["file"] = "1\n", ["dir/inner"] = "2\n" }),
            ["small"] = Mock.Drive() with { Capacity = 65536 },
            ["fixed"] = Mock.Drive(new() { ["file"] = "1\n", ["dir/inner"] = "2\n" }) with
            {
                IsReadOnly = true,
            },
        };
        using var fs = isMocked ? Mock.Install(tree, new() { CurrentDirectory = root }) : null;
        Directory.SetCurrentDirectory(root);
        Func<object>[] steps =
        [
            () =>
                string.Join(
                    ' ',
                    DriveInfo
                        .GetDrives()
                        .Select(drive => drive.Name)
                        .Where(name => name.StartsWith(root, StringComparison.Ordinal))
                        .Order()
                ),
            () => (new DriveInfo("small").TotalSize, new DriveInfo("small").TotalFreeSpace),
            Do(() => File.WriteAllBytes("one/big", new byte[100_000])),
            Do(() => File.Copy("one/big", "small/big")),
            () => (new FileInfo("small/big").Length, new DriveInfo("small").TotalFreeSpace),
            Do(() => File.Delete("small/big")),
            Do(() => File.Move("one/big", "small/big")),
            () => (File.Exists("one/big"), File.Exists("small/big")),
            Do(() => File.Delete("small/big")),
            MoveWhatIsOpen,
            Do(() => File.Move("one/missing", "small/moved")),
            Do(() => File.Move("one/big", "small/moved")),
            Do(() => File.Move("one/dir/inner", "small/moved", overwrite: true)),
            Do(() => File.Replace("small/moved", "one/big", null)),
            Do(() => File.Replace("one/big", "small/moved", "one/backup")),
            Do(() => Directory.Move("one/dir", "small/dir")),
            Do(() => Directory.Move("small", "other")),
            Do(() => Directory.Delete("small")),
            Do(() => Directory.Delete("small", recursive: true)),
            Do(() => File.Delete("small")),
            Do(() => File.CreateSymbolicLink("small/link", "../fixed/file")),
            () => File.ReadAllText("small/link"),
            Do(() => File.AppendAllText("small/link", "x")),
            Do(() => File.WriteAllText("fixed/new", "")),
            Do(() => File.Open("fixed/file", FileMode.CreateNew).Dispose()),
            Do(() => File.Open("fixed/file", FileMode.OpenOrCreate, FileAccess.Read).Dispose()),
            Do(() => File.Delete("fixed/file")),
            Do(() => File.Delete("fixed/missing")),
            Do(() => Directory.CreateDirectory("fixed/dir")),
            Do(() => Directory.CreateDirectory("fixed/new")),
            Do(() => Directory.Delete("fixed/dir")),
            Do(() => Directory.Delete("fixed/missing")),
            Do(() => Directory.Move("fixed/dir", "fixed/new")),
            Do(() => File.Move("fixed/file", "fixed/new")),
            Do(() => File.Move("fixed/file", "one/taken")),
            Do(() => File.Move("one/big", "fixed/new")),
            Do(() => File.CreateSymbolicLink("fixed/link", "file")),
            Do(() => File.SetLastWriteTimeUtc("fixed/file", DateTime.UnixEpoch)),
            Do(() => File.SetAttributes("fixed/file", FileAttributes.ReadOnly)),
#if NET11_0_OR_GREATER
            Do(() => File.CreateHardLink("small/twin", "one/big")),
            Do(() => File.CreateHardLink("fixed/twin", "one/big")),
#endif
            () =>
                string.Join(
                    ' ',
                    Directory
                        .GetFileSystemEntries(".", "*", SearchOption.AllDirectories)
                        .Order(StringComparer.Ordinal)
                ),
        ];
        return string.Join('\n', steps.Select((step, index) => $"{index}: {Outcome(step)}"));
    }

    /// <summary>A move that was really a copy leaves the open handle with the old file.</summary>
    private static string MoveWhatIsOpen()
    {
        using (
            var stream = new FileStream(
                "one/file",
                FileMode.Open,
                FileAccess.Write,
                FileShare.ReadWrite
            )
        )
        {
            File.Move("one/file", "small/moved");
            stream.WriteByte((byte)'x');
        }

        return File.ReadAllText("small/moved");
    }

    private static Func<object> Do(Action action) =>
        () =>
        {
            action();
            return "done";
        };

    private static object Outcome(Func<object> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return $"{exception.GetType().Name} {exception.HResult:X} {exception.Message}";
        }
    }
}
