namespace MockFs.Tests.Conformance;

/// <summary>The real side moves the whole process's current directory, so nothing may run beside these.</summary>
[TestClass]
[DoNotParallelize]
public sealed class CurrentDirectoryTests
{
    [TestMethod]
    public void Relative_paths_start_at_the_current_directory() =>
        Oracle.Compare(
            FromRoot(t =>
            {
                t.Make("dir/sub/a.txt", "file");
                t.Step(() => Directory.SetCurrentDirectory("dir"));
                t.Step(() => (Directory.GetCurrentDirectory(), Environment.CurrentDirectory));
                t.Step(() => File.WriteAllText("new", "x"));
                t.Step(() =>
                    (
                        Path.GetFullPath("new"),
                        Path.GetFullPath(".."),
                        Path.GetFullPath("x", t.Root),
                        Path.GetRelativePath("sub", t["file"])
                    )
                );
                t.List(() => Directory.GetFileSystemEntries(".", "*", SearchOption.AllDirectories));
                t.List(() => Directory.GetFiles("sub"));
                t.List(() => Directory.GetFiles(".."));
                t.Step(() => new FileInfo("new").CopyTo(Path.Join("..", "copy")));
                t.Step(() => File.ReadAllText("missing"));
                t.Step(() => Environment.CurrentDirectory = "..");
                t.Step(() => Environment.CurrentDirectory);
            })
        );

    [TestMethod]
    public void Only_a_directory_that_can_be_searched_becomes_current() =>
        Oracle.Compare(
            FromRoot(t =>
            {
                t.Make("file", "shut/", "dir/");
                t.Step(() => File.SetUnixFileMode(t["shut"], Mode("600")));
                foreach (
                    var name in new[]
                    {
                        "missing",
                        "missing/x",
                        "file",
                        "file/x",
                        "shut",
                        "dir/",
                        "missing/../dir",
                    }
                )
                {
                    t.Step(() => Directory.SetCurrentDirectory(t[name]), $"enter {name}");
                    t.Step(() => Directory.GetCurrentDirectory());
                }
            })
        );

    [TestMethod]
    public void The_current_directory_is_renamed_and_deleted() =>
        Oracle.Compare(
            FromRoot(t =>
            {
                t.Make("a/b/");
                Directory.SetCurrentDirectory(t["a/b"]);
                t.Step(() => Directory.Move(t["a"], t["moved"]));
                t.Step(() => Directory.GetCurrentDirectory());
                t.Step(() => Directory.Delete(t["a/b"]));
                t.Step(() => Directory.Delete(t["moved/b"]));
                t.Step(() => Directory.GetCurrentDirectory());
                t.Step(() => File.Exists("x"));
                t.Step(() => File.WriteAllText("x", "x"));
                t.Step(() => Directory.SetCurrentDirectory(".."));
                t.Step(() => Directory.GetCurrentDirectory());
            })
        );

    [TestMethod]
    public void A_relative_target_does_not_depend_on_the_current_directory() =>
        Oracle.CompareWithLinks(
            FromRoot(t =>
            {
                t.Make("a/b/", "a/file", "elsewhere/deep/", "elsewhere/file");
                File.CreateSymbolicLink(Path.Join("a", "b", "link"), Path.Join("..", "file"));
                Directory.CreateSymbolicLink("short", Path.Join("elsewhere", "deep"));
                Directory.SetCurrentDirectory("short");
                t.Step(() => Directory.GetCurrentDirectory());
                t.Step(() => File.ReadAllText(t["a/b/link"]));
                t.Step(() =>
                    File.ResolveLinkTarget(
                        Path.Join("..", "..", "a", "b", "link"),
                        returnFinalTarget: true
                    )
                );
            })
        );

    private static Action<Trial> FromRoot(Action<Trial> body) =>
        t =>
        {
            var original = Directory.GetCurrentDirectory();
            Directory.SetCurrentDirectory(t.Root);
            try
            {
                body(t);
            }
            finally
            {
                Directory.SetCurrentDirectory(original);
            }
        };
}
