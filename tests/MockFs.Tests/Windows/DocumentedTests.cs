using System.Collections.Concurrent;
using System.IO.MemoryMappedFiles;
using MockFs.Tests.Conformance;

namespace MockFs.Tests.Windows;

/// <summary>Where Wine is no oracle, the mock must give what the source in <see cref="KnownDifferences"/> says.</summary>
[TestClass]
[OSCondition(OperatingSystems.Windows)]
public class DocumentedTests
{
    private const string Denied = "UnauthorizedAccessException 80070005";
    private const string NoPath = "DirectoryNotFoundException 80070003";
    private const string Sharing = "IOException 80070020";
    private const string Locked = "IOException 80070021";
    private const string BadName = "IOException 8007007B";
    private const string BadDirectory = "IOException 8007010B";
    private const string NoBackup = "IOException 80070497";
    private const FileShare Everything = FileShare.ReadWrite | FileShare.Delete;

    private static readonly DateTime Past = TimeTests.Past;

    public static IEnumerable<(string Difference, string Expected, Func<object> Act)> Cases =>
        [
            ("archive", "Archive", () => File.GetAttributes("file")),
            ("archive", "Normal", () => Set("file", FileAttributes.Normal)),
            ("archive", "Directory, Archive", () => Set("dir", FileAttributes.Archive)),
            ("archive", "Archive", () =>
                After(
                    () => Set("file", FileAttributes.Normal),
                    () => File.AppendAllText("file", "x"),
                    () => File.GetAttributes("file")
                )
            ),
            ("archive", "Archive", () =>
                After(
                    () => Set("file", FileAttributes.Normal),
                    () => File.Move("file", "new"),
                    () => File.GetAttributes("new")
                )
            ),
            ("creation time", "2001", () =>
                After(
                    () => File.SetCreationTimeUtc("file", Past),
                    () => File.WriteAllText("file", "x"),
                    () => File.GetCreationTimeUtc("file").Year
                )
            ),
            ("creation time", "True", () =>
                After(
                    () => File.SetLastWriteTimeUtc("file", Past),
                    () => File.GetCreationTimeUtc("file") > Past
                )
            ),
            ("creation time", "2001", () =>
                After(
                    () => File.SetCreationTimeUtc("file", Past),
                    () => File.Replace("other", "file", null),
                    () => File.GetCreationTimeUtc("file").Year
                )
            ),
            ("attributes", "Temporary, Offline", () =>
                Set(
                    "file",
                    FileAttributes.Temporary | FileAttributes.Offline | FileAttributes.Compressed
                )
            ),
            ("attributes", "ReadOnly, Directory", () => Set("empty", FileAttributes.ReadOnly)),
            ("attributes", "ArgumentException 80070057", () =>
                Set("empty", FileAttributes.Temporary)
            ),
            ("attributes", "IOException 80131620", () =>
                After(
                    () => Set("empty", FileAttributes.ReadOnly),
                    () => Done(() => Directory.Delete("empty"))
                )
            ),
            ("encryption", "Archive, Encrypted", () =>
                After(() => File.Encrypt("file"), () => File.GetAttributes("file"))
            ),
            ("encryption", "Archive", () =>
                After(
                    () => File.Encrypt("file"),
                    () => File.Decrypt("file"),
                    () => File.GetAttributes("file")
                )
            ),
            ("encryption", "FileNotFoundException 80070002", () =>
                Done(() => File.Encrypt("missing"))
            ),
            ("limits", "done", () => Done(() => File.WriteAllText(new string('é', 255), ""))),
            ("limits", BadName, () => File.ReadAllText(new string('n', 256))),
            ("limits", "True", () => Directory.CreateDirectory(Deep(150)).Exists),
            ("limits", "PathTooLongException 800700CE", () => Directory.CreateDirectory(Deep(170))),
            ("patterns", "file fixed other", () =>
                After(
                    () => File.WriteAllText("a.txt", ""),
                    () => Names(Directory.GetFiles(".", "*."))
                )
            ),
            ("directory as a file", Denied, () => File.Open("dir", FileMode.CreateNew)),
            ("directory as a file", "IOException 5", () => Done(() => File.Copy("file", "dir"))),
            ("directory as a file", NoPath, () => File.OpenRead(@"dir\")),
            ("file as a directory", BadName, () => File.Open(@"file\", FileMode.CreateNew)),
            ("file as a directory", BadName, () =>
                Done(() => File.Replace("other", @"file\", null))
            ),
            ("file as a directory", BadDirectory, () => Done(() => Directory.Delete(@"file\"))),
            ("file as a directory", BadDirectory, () =>
                Done(() => Directory.Delete("file", recursive: true))
            ),
            ("file as a directory", BadDirectory, () =>
                Done(() => Directory.Delete(@"file\x", recursive: true))
            ),
            ("move to a separator", "1", () =>
                After(() => Directory.Move("file", @"new\"), () => File.ReadAllText("new"))
            ),
            ("move to a separator", "IOException 800700B7", () =>
                Done(() => Directory.Move("dir", @"file\"))
            ),
            ("move to another case", "FILE", () =>
                After(() => File.Move("file", "FILE"), () => Names(Directory.GetFiles(".", "file")))
            ),
            ("move to another case", "FILE", () =>
                After(
                    () => File.Move("other", "FILE", overwrite: true),
                    () => Names(Directory.GetFiles(".", "file"))
                )
            ),
            ("move over read-only", Denied, () =>
                Done(() => File.Move("file", "fixed", overwrite: true))
            ),
            ("move into itself", Sharing, () => Done(() => Directory.Move("dir", @"dir\new"))),
            ("move into itself", "IOException 80070005", () =>
                Done(() => Directory.Move("dir", @"dir\sub\new"))
            ),
            ("move what is in use", "IOException 80070005", () =>
                Holding("dir/sub/deep", Everything, _ => Directory.Move("dir", "new"))
            ),
            ("move what is in use", "IOException 80070005", () =>
                After(
                    () => Directory.SetCurrentDirectory("dir/sub"),
                    () => Done(() => Directory.Move("..", @"..\..\new"))
                )
            ),
            ("copy over a file", "ReadOnly, Archive", () =>
                After(
                    () => File.Copy("fixed", "file", overwrite: true),
                    () => File.GetAttributes("file")
                )
            ),
            ("replace", Denied, () => Done(() => File.Replace("file", "empty", null))),
            ("replace", Sharing, () => Done(() => File.Replace("file", "file", null))),
            ("replace", Sharing, () =>
                Holding("file", FileShare.Delete, _ => File.Replace("other", "file", null))
            ),
            ("replace", "file fixed", () =>
                After(
                    () => Holding("file", Everything, _ => File.Replace("other", "file", null)),
                    () => Names(Directory.GetFiles("."))
                )
            ),
            ("replace", "ReadOnly, Archive", () =>
                After(
                    () => File.Replace("fixed", "file", null, ignoreMetadataErrors: true),
                    () => File.GetAttributes("file")
                )
            ),
            ("replace", "Hidden, System, Archive", () =>
                After(
                    () => Set("file", FileAttributes.Hidden | FileAttributes.System),
                    () => File.Replace("other", "file", null),
                    () => File.GetAttributes("file")
                )
            ),
            ("backup", NoBackup, () => Done(() => File.Replace("other", "file", "dir"))),
            ("backup", NoBackup, () => Done(() => File.Replace("other", "file", "fixed"))),
            ("backup", NoPath, () => Done(() => File.Replace("other", "file", @"missing\x"))),
            ("pending delete", "FileNotFoundException 80070002", () =>
                Holding("file", Everything, _ =>
                    After(() => File.Delete("file"), () => File.OpenRead("file"))
                )
            ),
            ("delete what is watched", "5, stopped, gone", DeleteWhileWatched),
            ("delete on close", "False", () =>
                After(
                    () =>
                        Holding(
                            "file",
                            Everything,
                            _ => File.Move("file", "new"),
                            FileOptions.DeleteOnClose
                        ),
                    () => File.Exists("new")
                )
            ),
            ("delete what is mapped", Denied, DeleteWhileMapped),
            ("range locks", Locked, () => WhileLocked(other => other.ReadByte())),
            ("range locks", Locked, () => WhileLocked(other => other.WriteByte(1))),
            ("range locks", "IOException 8007009E", () => WhileLocked(other => other.Unlock(0, 1))),
            ("read-only handle", Denied, () =>
                Reading(stream => File.SetLastWriteTimeUtc(stream.SafeFileHandle, Past))
            ),
            ("read-only handle", Denied, () =>
                Reading(stream => RandomAccess.SetLength(stream.SafeFileHandle, 9))
            ),
            ("read-only file", "2001", () =>
                After(
                    () => File.SetLastWriteTimeUtc("fixed", Past),
                    () => File.GetLastWriteTimeUtc("fixed").Year
                )
            ),
            ("read-only file", Denied, () =>
                File.OpenHandle(
                    "fixed",
                    FileMode.OpenOrCreate,
                    FileAccess.Read,
                    Everything,
                    FileOptions.DeleteOnClose
                )
            ),
            ("set write time", "2001", () => YearAfterDating(stream => stream.WriteByte(1))),
            ("set write time", "2001", () => YearAfterDating(stream => stream.SetLength(9))),
            ("watch filters", "", () =>
                Events(
                    NotifyFilters.LastWrite | NotifyFilters.Size | NotifyFilters.CreationTime,
                    () => File.Create("new").Dispose()
                )
            ),
            ("watch filters", "", () =>
                Events(
                    NotifyFilters.Size | NotifyFilters.LastAccess | NotifyFilters.CreationTime,
                    () => File.SetLastWriteTimeUtc("file", Past)
                )
            ),
            ("watch filters", "Changed file", () =>
                Events(NotifyFilters.LastAccess, () => File.SetLastAccessTimeUtc("file", Past))
            ),
            ("watch filters", "Changed file", () =>
                Events(NotifyFilters.CreationTime, () => File.SetCreationTimeUtc("file", Past))
            ),
            ("watch a move over a file", "Deleted file, Renamed file", () =>
                Events(NotifyFilters.FileName, () => File.Move("other", "file", overwrite: true))
            ),
            ("watch subdirectories", @"Deleted dir\sub\deep, Created empty\deep", () =>
                Events(NotifyFilters.FileName, () => File.Move("dir/sub/deep", "empty/deep"))
            ),
            ("watch subdirectories", "", () =>
                Events(NotifyFilters.FileName, () =>
                    File.Delete(Path.Join(MoveAway("dir"), "sub", "deep"))
                )
            ),
        ];

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void The_mock_gives_the_documented_outcome(
        string difference,
        string expected,
        Func<object> act
    )
    {
        using var box = new Sandbox(
            new()
            {
                ["file"] = "1",
                ["other"] = "2",
                ["fixed"] = Mock.File("3") with { Attributes = FileAttributes.ReadOnly },
                ["empty"] = new MockTree(),
                ["dir/sub/deep"] = "4",
            }
        );

        OutcomeOf(act)
            .ShouldBe(
                expected,
                KnownDifferences.OfWine.Single(known => known.Name == difference).ToString()
            );
    }

    [TestMethod]
    public void Every_difference_of_Wine_has_a_case() =>
        Cases
            .Select(row => row.Difference)
            .Distinct()
            .ShouldBe(KnownDifferences.OfWine.Select(known => known.Name), ignoreOrder: true);

    private static string OutcomeOf(Func<object> act)
    {
        try
        {
            return act().ToString();
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return $"{exception.GetType().Name} {exception.HResult:X}";
        }
    }

    private static string Done(Action action)
    {
        action();
        return "done";
    }

    private static object After(Action first, Func<object> read)
    {
        first();
        return read();
    }

    private static object After(Action first, Action second, Func<object> read) =>
        After(first + second, read);

    private static FileAttributes Set(string path, FileAttributes attributes)
    {
        File.SetAttributes(path, attributes);
        return File.GetAttributes(path);
    }

    private static string MoveAway(string path)
    {
        var outside = Sandbox.NewPath();
        Directory.Move(path, outside);
        return outside;
    }

    private static string Deep(int levels) =>
        string.Join('\\', Enumerable.Repeat(new string('d', 200), levels));

    private static string Names(string[] paths) =>
        string.Join(' ', paths.Select(Path.GetFileName).Order(StringComparer.Ordinal));

    private static string Holding(
        string path,
        FileShare share,
        Action<FileStream> use,
        FileOptions options = FileOptions.None
    )
    {
        using var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            share,
            bufferSize: 0,
            options
        );
        return Done(() => use(stream));
    }

    private static string Reading(Action<FileStream> use)
    {
        using var stream = File.OpenRead("file");
        return Done(() => use(stream));
    }

    private static string WhileLocked(Action<FileStream> use) =>
        Holding("file", Everything, holder =>
        {
            holder.Lock(0, 1);
            Holding("file", Everything, use);
        });

    private static int YearAfterDating(Action<FileStream> change)
    {
        Holding("file", FileShare.None, stream =>
        {
            File.SetLastWriteTimeUtc(stream.SafeFileHandle, Past);
            change(stream);
        });
        return File.GetLastWriteTimeUtc("file").Year;
    }

    private static string DeleteWhileMapped()
    {
        MemoryMappedViewAccessor view;
        using (var map = MemoryMappedFile.CreateFromFile("file"))
        {
            view = map.CreateViewAccessor();
        }

        using (view)
        {
            return Done(() => File.Delete("file"));
        }
    }

    private static string DeleteWhileWatched()
    {
        var failure = new TaskCompletionSource<int>(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        using var watcher = new FileSystemWatcher(Path.GetFullPath("dir"));
        watcher.Error += (_, error) =>
            failure.TrySetResult(
                ((System.ComponentModel.Win32Exception)error.GetException()).NativeErrorCode
            );
        watcher.EnableRaisingEvents = true;
        Directory.Delete("dir", recursive: true);

        // .NET may stop the watcher before it raises the error, so WaitForWatchers alone could return too early.
        var code = failure.Task.WaitAsync(TimeSpan.FromMinutes(1)).GetAwaiter().GetResult();
        Mock.Current.WaitForWatchers();
        return $"{code}, {(watcher.EnableRaisingEvents ? "running" : "stopped")}, {(Directory.Exists("dir") ? "there" : "gone")}";
    }

    private static string Events(NotifyFilters filter, Action action)
    {
        ConcurrentQueue<string> seen = [];
        using var watcher = new FileSystemWatcher(Directory.GetCurrentDirectory())
        {
            NotifyFilter = filter,
            IncludeSubdirectories = true,
        };
        watcher.Created += Add;
        watcher.Changed += Add;
        watcher.Deleted += Add;
        watcher.Renamed += Add;
        watcher.EnableRaisingEvents = true;
        action();
        Mock.Current.WaitForWatchers();
        return string.Join(", ", seen);

        void Add(object sender, FileSystemEventArgs change) =>
            seen.Enqueue($"{change.ChangeType} {change.Name}");
    }
}
