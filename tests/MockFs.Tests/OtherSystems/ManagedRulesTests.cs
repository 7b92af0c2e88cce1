namespace MockFs.Tests.OtherSystems;

/// <summary>The parts of a system's rules that .NET works out for itself. Those of Windows also run on Wine's disk.</summary>
[TestClass]
public class ManagedRulesTests
{
    private static readonly MockOptions Windows = new() { Rules = FileSystemRules.Windows };

    [TestMethod]
    public void A_file_that_is_open_for_writing_can_be_copied() =>
        OnWindows(folder =>
        {
            using var stream = new FileStream(
                $"{folder}/log",
                FileMode.Create,
                FileAccess.Write,
                FileShare.ReadWrite,
                0
            );
            stream.Write("text"u8);
            File.Copy($"{folder}/log", $"{folder}/copy");
            File.ReadAllText($"{folder}/copy").ShouldBe("text");
            Should.Throw<IOException>(() => File.OpenRead($"{folder}/log"));
        });

    [TestMethod]
    public void A_name_that_is_cleaned_by_Paths_list_is_legal() =>
        OnWindows(folder =>
        {
            var name = string.Join('_', "a:b*c?\"<d>|\\e/\t".Split(Path.GetInvalidFileNameChars()));
            File.WriteAllText(Path.Join(folder, name), "");
            Listing(folder).ShouldBe(["a_b_c___d___e__"]);
        });

    [TestMethod]
    public void A_hidden_file_cannot_be_created_over() =>
        OnWindows(folder =>
        {
            File.WriteAllText($"{folder}/a", "old");
            File.SetAttributes($"{folder}/a", FileAttributes.Hidden);
            File.GetAttributes($"{folder}/a")
                .ShouldBe(
                    Conformance.Disk.IsWine && Mock.Current is null
                        ? FileAttributes.Hidden | FileAttributes.Archive
                        : FileAttributes.Hidden
                );
            if (Mock.Current is not null)
            {
                // Wine allows it. CreateFile's reference says that CREATE_ALWAYS fails for a hidden file.
                Should.Throw<UnauthorizedAccessException>(() => File.Create($"{folder}/a"));
                Should.Throw<UnauthorizedAccessException>(() =>
                    File.WriteAllText($"{folder}/a", "new")
                );
            }

            File.AppendAllText($"{folder}/a", "!");
            File.ReadAllText($"{folder}/a").ShouldBe("old!");
        });

    [TestMethod]
    public void A_read_only_folder_takes_new_files() =>
        OnWindows(folder =>
        {
            var directory = Directory.CreateDirectory($"{folder}/d");
            directory.Attributes |= FileAttributes.ReadOnly;
            File.WriteAllText($"{folder}/d/a", "");
            Listing(folder).ShouldBe(["d", "d/a"]);
        });

    [TestMethod]
    public void NUL_is_the_device() =>
        OnWindows(folder =>
        {
            File.WriteAllText("NUL", "gone");
            File.WriteAllText($"{folder}/nul", "gone");
            using var reader = File.OpenRead("NUL");
            (reader.ReadByte(), Listing(folder).Length).ShouldBe((-1, 0));
        });

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(@"\\server\share\x")]
    [DataRow("C:/x")]
    public void A_share_or_a_drive_needs_Windows_paths(string path)
    {
        using var box = new Sandbox(options: Windows);

        Should
            .Throw<NotSupportedException>(() => Directory.CreateDirectory(path))
            .Message.ShouldContain("WindowsPaths");
        Should
            .Throw<ArgumentException>(() => box.Fs.Add(new() { [path] = "" }))
            .Message.ShouldContain("WindowsPaths");
        Listing().ShouldBeEmpty();
    }

    [TestMethod]
    [DataRow(FileSystemRules.Windows, "A.JPG b.jpg")]
    [DataRow(FileSystemRules.MacOS, "A.JPG b.jpg")]
    [DataRow(FileSystemRules.Linux, "b.jpg")]
    public void Patterns_and_filters_match_case_as_the_system_does(
        FileSystemRules rules,
        string matches
    )
    {
        using var box = new Sandbox(options: new() { Rules = rules });
        using var watcher = new FileSystemWatcher(box.Root, "*.jpg");
        var heard = new List<string>();
        watcher.Created += (_, change) => heard.Add(change.Name);
        watcher.EnableRaisingEvents = true;

        File.WriteAllText("A.JPG", "");
        File.WriteAllText("b.jpg", "");
        box.Fs.WaitForWatchers();

        string.Join(' ', new DirectoryInfo(".").GetFiles("*.jpg").Select(file => file.Name))
            .ShouldBe(matches);
        string.Join(' ', heard).ShouldBe(matches);
        Directory
            .GetFiles(
                ".",
                "*.jpg",
                new EnumerationOptions { MatchCasing = MatchCasing.CaseSensitive }
            )
            .Length.ShouldBe(1);
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    [DataRow(FileSystemRules.Windows, ".dot", ".")]
    [DataRow(FileSystemRules.MacOS, "", ".")]
    [DataRow(FileSystemRules.Linux, "flagged", "../a")]
    public void What_is_hidden_and_what_is_the_same_path_follow_the_system(
        FileSystemRules rules,
        string shown,
        string relative
    )
    {
        using var box = new Sandbox(
            new() { [".dot"] = "", ["flagged"] = "" },
            new() { Rules = rules }
        );

        File.SetAttributes("flagged", FileAttributes.Hidden);

        string.Concat(
                Directory.GetFiles(".", "*", new EnumerationOptions()).Select(Path.GetFileName)
            )
            .ShouldBe(shown);
        File.GetAttributes("flagged")
            .HasFlag(FileAttributes.Hidden)
            .ShouldBe(rules != FileSystemRules.Linux);
        Path.GetRelativePath("A", "a").ShouldBe(relative);
    }

    [TestMethod]
    public void Setting_attributes_can_be_failed()
    {
        using var box = new Sandbox(new() { ["a"] = "" }, Windows);
        using var fault = box.Fs.Fail(FileOperation.SetMetadata, "a", FileError.AccessDenied);

        Should.Throw<UnauthorizedAccessException>(() =>
            File.SetAttributes("a", FileAttributes.Hidden)
        );
        File.GetAttributes("a").ShouldBe(FileAttributes.Archive);
    }

    private static void OnWindows(Action<string> test)
    {
        if (OperatingSystem.IsWindows())
        {
            using var real = new RealFolder();
            test(real.Path);
        }

        using var box = new Sandbox(options: Windows);
        test(box.Root);
    }
}
