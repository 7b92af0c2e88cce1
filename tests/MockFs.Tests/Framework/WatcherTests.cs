using MockFs.Unix;

namespace MockFs.Tests.Framework;

/// <summary>What a mock promises beyond a disk. The events themselves are compared with the disk's under Conformance.</summary>
[TestClass]
public class WatcherTests
{
    [TestMethod]
    public void Watchers_in_two_mocks_and_on_the_disk_each_hear_only_their_own_changes()
    {
        using var real = new RealFolder();
        using var heard = new System.Collections.Concurrent.BlockingCollection<string>();
        using var first = Mock.Install(new() { [real.Path] = new MockTree() });
        using var inFirst = Watch("first");
        using var onDisk = Mock.Bypass(() => Watch("disk"));
        using var second = Mock.Install(new() { [real.Path] = new MockTree() });
        using var inSecond = Watch("second");

        first[real["a"]] = "";
        first.WaitForWatchers();
        second[real["b"]] = "";
        second.WaitForWatchers();
        real.Write("c", "");

        Enumerable
            .Range(0, 3)
            .Select(_ => heard.TryTake(out var change, TimeSpan.FromMinutes(1)) ? change : null)
            .ShouldBe(["first a", "second b", "disk c"]);

        FileSystemWatcher Watch(string where)
        {
            var watcher = new FileSystemWatcher(real.Path) { EnableRaisingEvents = true };
            watcher.Created += (_, change) => heard.Add($"{where} {change.Name}");
            return watcher;
        }
    }

    [TestMethod]
    public void Handlers_run_in_order_inside_the_mock_and_under_no_lock()
    {
        using var box = new Sandbox();
        using var watcher = new FileSystemWatcher(box.Root, "*.txt");
        var seen = new List<string>();
        watcher.Created += (_, change) =>
            seen.Add(
                Task.Run(() => File.Exists(change.FullPath)).Result && Mock.Current == box.Fs
                    ? change.Name
                    : "outside"
            );
        watcher.EnableRaisingEvents = true;
        string[] names = [.. Enumerable.Range(0, 300).Select(id => $"{id}.txt")];

        Array.ForEach(names, name => File.WriteAllText(name, ""));
        box.Fs.WaitForWatchers();

        seen.ShouldBe(names);
    }

    [TestMethod]
    public void The_tests_own_writes_are_heard_and_another_mocks_are_not()
    {
        using var box = new Sandbox(new() { ["old"] = "1" });
        using var watcher = Watch(box.Root, out var seen);
        watcher.EnableRaisingEvents = true;

        box.Fs["new"] = "";
        box.Fs["old"] = "2";
        using (Mock.Install())
        {
            File.WriteAllText(box["elsewhere"], "");
        }

        box.Fs.WaitForWatchers();
        seen.ShouldBe(["Created new", "Changed old"]);
    }

    [TestMethod]
    public void Waiting_for_a_blocked_handler_times_out_with_the_cause()
    {
        using var box = new Sandbox();
        using var release = new ManualResetEventSlim();
        using var watcher = new FileSystemWatcher(box.Root) { EnableRaisingEvents = true };
        watcher.Created += (_, _) => release.Wait();
        File.WriteAllText("a", "");

        Should
            .Throw<TimeoutException>(() => box.Fs.WaitForWatchers(TimeSpan.FromMilliseconds(20)))
            .Message.ShouldContain("blocked");

        release.Set();
        box.Fs.WaitForWatchers();
    }

    /// <summary>Up to .NET 10, Linux's watcher has the same private members as macOS's, so it can stand in for that here.</summary>
    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void The_watcher_for_macOS_raises_its_events_until_it_is_stopped()
    {
        if (OperatingSystem.IsLinux() && Environment.Version.Major > 10)
        {
            Assert.Inconclusive("Linux's watcher no longer has the fields of macOS's.");
        }

        using var box = new Sandbox(new() { ["in/sub"] = new MockTree(), ["out"] = "" });
        using var watcher = Watch(box["in"], out var seen);
        MacWatcher.TryStart(watcher).ShouldBeTrue();

        File.AppendAllText("in/sub/a", "1");
        File.Move("in/sub/a", "in/b");
        File.Move("in/b", "gone");
        File.Move("out", "in/c");
        File.Delete("in/c");
        box.Fs.WaitForWatchers();
        watcher.EnableRaisingEvents = false;
        File.WriteAllText("in/late", "");
        box.Fs.WaitForWatchers();

        seen.ShouldBe([
            "Created sub/a",
            "Changed sub/a",
            "Renamed b",
            "Deleted b",
            "Created c",
            "Deleted c",
        ]);
    }

    private static FileSystemWatcher Watch(string path, out List<string> events)
    {
        var seen = events = [];
        var watcher = new FileSystemWatcher(path) { IncludeSubdirectories = true };
        FileSystemEventHandler add = (_, change) => seen.Add($"{change.ChangeType} {change.Name}");
        watcher.Created += add;
        watcher.Changed += add;
        watcher.Deleted += add;
        watcher.Renamed += add.Invoke;
        return watcher;
    }
}
