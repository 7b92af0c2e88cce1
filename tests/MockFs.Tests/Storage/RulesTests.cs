using Microsoft.Extensions.Time.Testing;

namespace MockFs.Tests.Storage;

/// <summary>One table for every host, so that each system's rules give the same answers wherever the tests run.</summary>
[TestClass]
public class RulesTests
{
    private const string Ok = "ok";
    private const string Sharing = "IOException 80070020";
    private const string Denied = "UnauthorizedAccessException 80070005";
    private const string BadName = "IOException 8007007B";
    private const string Missing = "FileNotFoundException 80070002";
    private const string TooLong = "PathTooLongException 800700CE";
    private const string LinuxBusy = "IOException B";
    private const string MacBusy = "IOException 23";
    private const string UnixExists = "IOException 11";

    private static readonly DateTime Start = new(2010, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly AsyncLocal<FakeTimeProvider> Clock = new();

    /// <summary>What to do while "d/held" is open with a share mode, and what Windows, Linux and macOS answer. Null is not compared.</summary>
    private static readonly (
        string Name,
        FileShare? Held,
        Func<object> Act,
        string Windows,
        string Linux,
        string MacOS
    )[] Table =
    [
        (
            "read what is held",
            FileShare.None,
            Do(() => File.ReadAllText("d/held")),
            Sharing,
            LinuxBusy,
            MacBusy
        ),
        (
            "write what is shared for reading",
            FileShare.Read,
            Do(() => File.WriteAllText("d/held", "")),
            Sharing,
            Ok,
            Ok
        ),
        (
            "read without sharing the holder's writing",
            FileShare.ReadWrite,
            Do(() => File.ReadAllText("d/held")),
            Sharing,
            Ok,
            Ok
        ),
        (
            "share both ways",
            FileShare.ReadWrite,
            Do(() =>
                File.Open("d/held", FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose()
            ),
            Ok,
            Ok,
            Ok
        ),
        (
            "copy what is held",
            FileShare.None,
            Do(() => File.Copy("d/held", "copy")),
            Sharing,
            LinuxBusy,
            MacBusy
        ),
        (
            "copy over what is held",
            FileShare.Read,
            Do(() => File.Copy("other", "d/held", overwrite: true)),
            Sharing,
            LinuxBusy,
            MacBusy
        ),
        (
            "delete what is open",
            FileShare.ReadWrite,
            Do(() => File.Delete("d/held")),
            Sharing,
            Ok,
            Ok
        ),
        (
            "delete what is shared for deleting, and make it again",
            FileShare.Delete,
            Do(
                () => File.Delete("d/held"),
                () => File.Open("d/held", FileMode.CreateNew).Dispose()
            ),
            Ok,
            Ok,
            Ok
        ),
        (
            "delete the directory of what is shared for deleting",
            FileShare.Delete,
            Then(() => Directory.Delete("d", recursive: true), () => Directory.Exists("d")),
            "False",
            "False",
            "False"
        ),
        (
            "delete on close while another handle is open",
            null,
            () => DeleteOnCloseBesideAnother(),
            "True",
            "False",
            "False"
        ),
        (
            "move what is open",
            FileShare.ReadWrite,
            Do(() => File.Move("d/held", "moved")),
            Sharing,
            Ok,
            Ok
        ),
        (
            "move what is shared for deleting",
            FileShare.Delete,
            Do(() => File.Move("d/held", "moved")),
            Ok,
            Ok,
            Ok
        ),
        (
            "move over what is open",
            FileShare.None,
            Do(() => File.Move("other", "d/held", overwrite: true)),
            Denied,
            Ok,
            Ok
        ),
        (
            "move onto what exists",
            null,
            Do(() => File.Move("other", "d/held")),
            "IOException 800700B7",
            UnixExists,
            UnixExists
        ),
        (
            "replace what is open",
            FileShare.Read,
            Do(() => File.Replace("other", "d/held", "backup")),
            Sharing,
            Ok,
            Ok
        ),
        (
            "replace with what is open",
            FileShare.Read,
            Do(() => File.Replace("d/held", "other", null)),
            Sharing,
            Ok,
            Ok
        ),
        (
            "delete the directory of what is open",
            FileShare.Read,
            Do(() => Directory.Delete("d", recursive: true)),
            Sharing,
            Ok,
            Ok
        ),
        (
            "move the directory of what is open",
            FileShare.Read,
            Do(() => Directory.Move("d", "e")),
            "IOException 80070005",
            Ok,
            Ok
        ),
        (
            "delete a directory that is not empty",
            null,
            Do(() => Directory.Delete("d")),
            "IOException 80070091",
            "IOException 27",
            "IOException 42"
        ),
        (
            "delete a file as a directory",
            null,
            Do(() => Directory.Delete("other")),
            "IOException 8007010B",
            null,
            null
        ),
        ("delete a directory as a file", null, Do(() => File.Delete("d")), Denied, Denied, Denied),
        ("delete the current directory", null, Do(DeleteCurrentDirectory), Sharing, Ok, Ok),
        ("delete what is read-only", null, Do(() => File.Delete("fixed")), Denied, Ok, Ok),
        (
            "write what is read-only",
            null,
            Do(() => File.WriteAllText("fixed", "")),
            Denied,
            Denied,
            Denied
        ),
        (
            "move over what is read-only",
            null,
            Do(() => File.Move("other", "fixed", overwrite: true)),
            Denied,
            Ok,
            Ok
        ),
        (
            "replace what is read-only",
            null,
            Do(() => File.Replace("other", "fixed", null)),
            Denied,
            Ok,
            Ok
        ),
        (
            "replace with what is read-only",
            null,
            Do(() => File.Replace("fixed", "other", null)),
            Denied,
            Ok,
            Ok
        ),
        (
            "the same, ignoring metadata errors",
            null,
            Do(() => File.Replace("fixed", "other", null, ignoreMetadataErrors: true)),
            Ok,
            Ok,
            Ok
        ),
        (
            "replace what is hidden",
            null,
            Then(() => File.Replace("other", "hidden", null), IsHidden),
            "True",
            "False",
            "False"
        ),
        ("move what is read-only", null, Do(() => File.Move("fixed", "moved")), Ok, Ok, Ok),
        (
            "create in another case",
            null,
            Do(() => File.Open("OTHER", FileMode.CreateNew).Dispose()),
            "IOException 80070050",
            Ok,
            UnixExists
        ),
        (
            "move to another case",
            null,
            Then(() => Directory.Move("d", "D"), () => Listing()[0]),
            "D",
            "D",
            "D"
        ),
        (
            "read in the other normalization",
            null,
            Then(() => File.WriteAllText("\u00E9", "x"), () => File.ReadAllText("e\u0301")),
            Missing,
            Missing,
            "x"
        ),
        (
            "write in both normalizations",
            null,
            Then(
                () => Array.ForEach(["e\u0301", "\u00E9"], Touch),
                () => Listing().Except(["\u00E9"]).Count() - Listing().Length
            ),
            "-1",
            "-1",
            "0"
        ),
        ("create an illegal name", null, Do(() => Touch("a?b")), BadName, Ok, Ok),
        ("move to an illegal name", null, Do(() => File.Move("other", "a|b")), BadName, Ok, Ok),
        (
            "create 100 CJK characters",
            null,
            Do(() => Touch(new string('\u6F22', 100))),
            Ok,
            TooLong,
            Ok
        ),
        (
            "create a path of 2,000 characters",
            null,
            Do(() =>
                Directory.CreateDirectory(
                    string.Join('/', Enumerable.Repeat(new string('d', 199), 10))
                )
            ),
            Ok,
            Ok,
            TooLong
        ),
        (
            "use backslashes",
            null,
            Then(
                () => Directory.CreateDirectory(@"a\b\c"),
                () => File.Exists(@"a\b\..\..\d\held") && Directory.Exists("a/b/c")
            ),
            "True",
            null,
            null
        ),
        (
            "end names in dots and spaces",
            null,
            Then(
                () => Array.ForEach(["d./a", "d/a.", "d/a . "], Touch),
                () => string.Join('|', Listing("d"))
            ),
            "a|held",
            null,
            null
        ),
        ("read a locked range", null, Do(ReadLockedRange), "IOException 80070021", Ok, null),
        (
            "write, and see the access time",
            null,
            Then(
                () => File.AppendAllText("other", "x"),
                () => File.GetLastAccessTimeUtc("other").Year
            ),
            "2010",
            "2002",
            "2002"
        ),
        (
            "write, and see the creation time",
            null,
            Then(() => Touch("new"), () => AfterAYear(() => File.AppendAllText("new", "x"), "new")),
            "2010",
            "2011",
            "2010"
        ),
        (
            "copy, and see the creation time",
            null,
            Then(() => File.Copy("other", "copy"), () => Created("copy")),
            "2010",
            "2003",
            "2001"
        ),
        (
            "rotate, and see the creation time",
            null,
            Then(() => File.Move("other", "old"), () => After(15, () => Touch("other"), "other")),
            "2001",
            "2010",
            "2010"
        ),
        (
            "delete, and make it again later",
            null,
            Then(() => File.Delete("other"), () => After(16, () => Touch("other"), "other")),
            "2010",
            "2010",
            "2010"
        ),
        (
            "save by renaming, and see the creation time",
            null,
            Then(
                () => Touch("new"),
                () => After(0, () => File.Move("new", "other", overwrite: true), "other")
            ),
            "2001",
            "2010",
            "2010"
        ),
    ];

    public static IEnumerable<(FileSystemRules Rules, string Name, string Expected)> Cases =>
        from row in Table
        from answer in new[]
        {
            (FileSystemRules.Windows, row.Windows),
            (FileSystemRules.Linux, row.Linux),
            (FileSystemRules.MacOS, row.MacOS),
        }
        where answer.Item2 is not null
        select (answer.Item1, row.Name, answer.Item2);

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void Each_case_gives_that_systems_answer(
        FileSystemRules rules,
        string name,
        string expected
    )
    {
        var row = Table.Single(row => row.Name == name);
        var tree = new MockTree
        {
            ["d/held"] = "1",
            ["other"] = Mock.File("2") with
            {
                CreationTime = Start.AddYears(-9),
                LastAccessTime = Start.AddYears(-8),
                LastWriteTime = Start.AddYears(-7),
            },
            ["fixed"] = Mock.File() with { Attributes = FileAttributes.ReadOnly },
            ["hidden"] = Mock.File() with { Attributes = FileAttributes.Hidden },
        };
        using var box = new Sandbox(
            tree,
            new() { Rules = rules, Clock = Clock.Value = new(Start) }
        );
        using var holder = row.Held is { } share
            ? File.Open("d/held", FileMode.Open, FileAccess.ReadWrite, share)
            : null;
        object result = null;

        var outcome = Outcome(() => result = row.Act());

        (result?.ToString() ?? string.Join(' ', outcome.Split(' ')[..2])).ShouldBe(
            expected,
            outcome
        );
        if (result is null)
        {
            (box.Fs["d/held"], box.Fs["other"], box.Fs.Find("backup")).ShouldBe(("1", "2", null));
        }
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void On_Unix_Windows_rules_split_keys_at_backslashes_and_explain_that_there_are_no_drives()
    {
        var windows = new MockOptions { Rules = FileSystemRules.Windows };
        using var box = new Sandbox(new() { [@"logs\a.txt"] = "1" }, windows);

        (File.ReadAllText("logs/a.txt"), box.Fs[@"logs\a.txt"]).ShouldBe(("1", "1"));
        Should
            .Throw<NotSupportedException>(() => Touch(@"C:\logs\a.txt"))
            .Message.ShouldContain("no drive letters");
        Should
            .Throw<ArgumentException>(() => Mock.Install(new() { [@"C:\logs"] = "" }, windows))
            .Message.ShouldContain("drive letter");
    }

    private static Func<object> Do(params Action[] steps) =>
        Then(() => Array.ForEach(steps, step => step()), () => Ok);

    private static Func<object> Then(Action act, Func<object> read) =>
        () =>
        {
            act();
            return read();
        };

    private static void Touch(string path) => File.WriteAllText(path, "");

    private static int Created(string path) => File.GetCreationTimeUtc(path).Year;

    private static int AfterAYear(Action act, string path) => After(366 * 24 * 3600, act, path);

    private static int After(int seconds, Action act, string path)
    {
        Clock.Value.Advance(TimeSpan.FromSeconds(seconds));
        act();
        return Created(path);
    }

    /// <summary>.NET on Linux shows no such attribute, so the snapshot is asked.</summary>
    private static object IsHidden() =>
        (Mock.Current.Snapshot(".")["hidden"].Attributes & FileAttributes.Hidden)
        == FileAttributes.Hidden;

    private static bool DeleteOnCloseBesideAnother()
    {
        const FileShare Everything = FileShare.ReadWrite | FileShare.Delete;
        using var other = File.Open("other", FileMode.Open, FileAccess.Read, Everything);
        File.OpenHandle(
                "other",
                FileMode.Open,
                FileAccess.Read,
                Everything,
                FileOptions.DeleteOnClose
            )
            .Dispose();
        return Listing().Contains("other");
    }

    private static void DeleteCurrentDirectory()
    {
        var (before, empty) = (
            Directory.GetCurrentDirectory(),
            Directory.CreateDirectory("empty").FullName
        );
        Directory.SetCurrentDirectory(empty);
        try
        {
            Directory.Delete(empty);
        }
        finally
        {
            Directory.SetCurrentDirectory(before);
        }
    }

    private static void ReadLockedRange()
    {
        using var one = File.Open(
            "other",
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite
        );
        using var two = File.Open(
            "other",
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite
        );
        if (OperatingSystem.IsMacOS())
        {
            Assert.Inconclusive(".NET has no range locks on macOS.");
        }

        one.Lock(0, 1);
        two.ReadByte();
    }
}
