using System.Reflection;
using Microsoft.VisualStudio.TestPlatform.Utilities.Helpers;
using MockFs;

[assembly: DoNotParallelize]

namespace Accidents;

/// <summary>Each test changes a real folder of its own, in a way that could be taken for a tool's.</summary>
[TestClass]
public class Tests
{
    private static readonly bool IsGuarded =
        Environment.GetEnvironmentVariable("MOCKFS_DISK") == "Guarded";

    private static readonly Queue<string> Unused = new(
        Directory.GetDirectories(Environment.GetEnvironmentVariable("ACCIDENT_FOLDER"))
    );

    private readonly string keep = Unused.Dequeue();

    public TestContext TestContext { get; set; }

    public static IEnumerable<string> Lookalikes =>
        ["Verify", "Microsoft.Testing.Helpers", "System.Helpers"];

    [TestMethod]
    public void The_test_deletes() => ExpectDeleted(() => Directory.Delete(keep, recursive: true));

    [TestMethod, DynamicData(nameof(Lookalikes))]
    public void A_project_deletes(string assembly)
    {
        var delete = HelperOf<Action<string>>(assembly, "Delete");

        ExpectDeleted(() => delete(keep));
    }

    [TestMethod, DynamicData(nameof(Lookalikes))]
    public void A_project_writes_a_snapshot_on_a_thread_of_the_pool(string assembly)
    {
        var write = HelperOf<Func<string, Task>>(assembly, "WriteLater");

        ExpectWritten(Path.Join(keep, "a.received.txt"), path =>
            write(path).GetAwaiter().GetResult()
        );
    }

    [TestMethod]
    public void The_test_calls_a_helper_of_the_runners() =>
        ExpectDeleted(() => new FileHelper().DeleteDirectory(keep, recursive: true));

    [TestMethod]
    public void The_test_calls_a_helper_of_a_reporters() =>
        ExpectDeleted(() => Acme.Kit.Files.Delete(keep));

    [TestMethod]
    public void A_helper_of_a_reporters_works_on_a_thread_of_the_pool() =>
        ExpectDeleted(() => Acme.Kit.Files.DeleteLater(keep).GetAwaiter().GetResult());

    [TestMethod]
    public void A_fixture_of_a_reporters_is_made_by_reflection()
    {
        var constructor = typeof(Acme.Kit.Fixture).GetConstructors().Single();

        ExpectDeleted(() =>
            constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [keep], null)
        );
    }

    [TestMethod]
    public void The_test_writes_in_the_results_directory() =>
        ExpectWritten(
            Path.Join(Environment.GetEnvironmentVariable("ACCIDENT_RESULTS"), "saved-by-a-test"),
            path => File.WriteAllText(path, "changed")
        );

    [TestMethod]
    [DataRow("test_{0}"), DataRow("CodeCoverage.{0}"), DataRow("a.received.txt")]
    public void A_file_is_named_like_a_tools(string name)
    {
        using var fs = Mock.Install(new() { [keep] = new MockTree() });
        var path = Path.Join(keep, string.Format(name, Guid.NewGuid()));

        File.WriteAllText(path, "changed");

        Assert.AreEqual("changed", fs[path]);
    }

    private static T HelperOf<T>(string assembly, string method)
        where T : Delegate =>
        Assembly
            .Load(assembly)
            .GetType("Coverlet.Core.Helper")
            .GetMethod(method)
            .CreateDelegate<T>();

    private static void ExpectWritten(string path, Action<string> write)
    {
        ExpectNoRealChange(() => write(path));
        Assert.AreEqual(!IsGuarded, File.Exists(path));
        Assert.IsFalse(Mock.Bypass(() => File.Exists(path)));
    }

    private static void ExpectNoRealChange(Action change)
    {
        if (IsGuarded)
        {
            Assert.ThrowsExactly<RealDiskException>(change);
        }
        else
        {
            change();
        }
    }

    private void ExpectDeleted(Action delete)
    {
        ExpectNoRealChange(delete);
        Assert.AreEqual(IsGuarded, Directory.Exists(keep));
        Assert.IsTrue(Mock.Bypass(() => File.Exists(Path.Join(keep, "file"))));
    }
}
