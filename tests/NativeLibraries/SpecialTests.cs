using System.Data.SQLite;
using System.Diagnostics;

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
            .CreateDirectory(Path.Join(Path.GetTempPath(), "scratch-results"))
            .FullName;
        File.WriteAllText(Path.Join(folder, "passing"), "");
        Process.Start("true").WaitForExit();

        Mock.Bypass(() => File.WriteAllText(Path.Join(folder, "kept"), ""));

        Directory.GetFiles(folder).Length.ShouldBe(2);
    }
}
