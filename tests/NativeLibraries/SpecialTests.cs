using System.Data.SQLite;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace NativeLibraries;

/// <summary>Each of these needs a run of its own, which .build/NativeCode.cs starts and checks.</summary>
[TestClass]
public sealed class SpecialTests
{
    [TestMethod]
    public void Is_killed()
    {
        foreach (var name in new[] { "plain", "linked", "replaced" })
        {
            var folder = Directory.CreateDirectory(
                Path.Join(Path.GetTempPath(), $"scratch-{name}", "deep")
            );
            File.WriteAllText(Path.Join(folder.FullName, "file"), "");
        }

        Process.Start("true").WaitForExit();
        Process.GetCurrentProcess().Kill();
    }

    [TestMethod]
    public void Is_guarded()
    {
        var path = Path.Join(Path.GetTempPath(), "scratch-guarded.db");
        using var connection = new SQLiteConnection($"Data Source={path}");

        Should.Throw<SQLiteException>(connection.Open);

        Mock.Refusals[0]
            .Message.ShouldMatch($"SQLite.Interop.dll change '{path}'.*Guarded.*MockFsAllow");
    }

    [TestMethod]
    public void Keeps_what_it_saves_on_purpose()
    {
        var folder = Directory
            .CreateDirectory(Path.Join(Path.GetTempPath(), "scratch-first"))
            .FullName;
        File.WriteAllText(Path.Join(folder, "passing"), "");
        Process.Start("true").WaitForExit();

        Mock.Bypass(() => File.WriteAllText(Path.Join(folder, "kept"), ""));

        Mock.Bypass(() => Process.Start("touch", [Path.Join(folder, "childs")]).WaitForExit());

        var moved = Path.Join(Path.GetTempPath(), "scratch-results");
        Directory.Move(folder, moved);
        Directory.GetFiles(moved).Length.ShouldBe(3);
    }

    [TestMethod]
    public void Starts_a_child_by_itself()
    {
        var path = Path.GetTempFileName();
        File.WriteAllText(path, "exit 7");

        (RunInShell($"sh {path}") >> 8).ShouldBe(7);
    }

#if NET11_0_OR_GREATER
    [TestMethod]
    public void Cannot_confine_a_child_that_ends_with_its_parent()
    {
        var start = new ProcessStartInfo("true") { KillOnParentExit = true };

        Should
            .Throw<RealDiskException>(() => Process.Start(start))
            .Message.ShouldContain("it has KillOnParentExit");
    }
#endif

    [DllImport("libc", EntryPoint = "system", BestFitMapping = false)]
    private static extern int RunInShell([MarshalAs(UnmanagedType.LPUTF8Str)] string command);
}
