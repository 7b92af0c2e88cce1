using MockFs.Native;

namespace MockFs.Tests.HandOver;

/// <summary>Nothing that was there before is changed, whatever the children do.</summary>
[TestClass]
[DoNotParallelize]
public sealed class LimitTests : InScratch
{
    private readonly RealFolder real = new();

    [TestCleanup]
    public void RemoveRealFolder() => real.Dispose();

    [TestMethod]
    public void A_real_file_that_the_tests_changed_is_refused_and_stays_as_it_was()
    {
        var path = real.Write("fixture", "real");
        File.WriteAllText(path, "changed");
        File.WriteAllText(real["new"], "new");

        Run($"cat {real["new"]}", $"type {real["new"]}").ShouldBe("new");
        Should
            .Throw<RealDiskException>(() => Run($"cat {path}", $"type {path}"))
            .Message.ShouldContain("MockFs.Native");

        File.Delete(path);
        real.Read("fixture").ShouldBe("real");
    }

    [TestMethod]
    public void A_real_entry_that_takes_the_name_first_is_left_alone()
    {
        File.WriteAllText(real["taken"], "ours");
        real.Write("taken", "theirs");

        RunAnyChild();

        Should.Throw<RealDiskException>(() => File.ReadAllText(real["taken"]));
        File.Delete(real["taken"]);
        real.Read("taken").ShouldBe("theirs");
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_write_through_a_planted_link_stays_in_memory()
    {
        var path = real.Write("precious/file", "real");
        Run($"ln -s {real["precious"]} link");

        File.WriteAllText(this["link/file"], "changed");
        File.ReadAllText(path).ShouldBe("changed");
        File.Delete(this["link/file"]);

        real.Read("precious/file").ShouldBe("real");
    }

    [TestMethod]
    public void Outside_the_scratch_places_nothing_is_written()
    {
        var outside = Path.Join(Path.GetPathRoot(Root), $"mockfs-outside-{Guid.NewGuid():N}");
        if (!OperatingSystem.IsWindows())
        {
            outside = $"/var/tmp{outside}";
        }

        File.WriteAllText(outside, "");

        Should
            .Throw<RealDiskException>(() => Run($"cat {outside}", $"type {outside}"))
            .Message.ShouldContain("only new entries in the temp");

        IsReal(outside).ShouldBeFalse();
        File.Delete(outside);
    }

    [TestMethod]
    public void What_is_made_real_on_purpose_beside_a_child_is_not_the_childs()
    {
        var start = Child.Shell("cat", "more");
        start.RedirectStandardInput = true;
        using var child = System.Diagnostics.Process.Start(start);
        using var meanwhile = new RealFolder();
        var path = meanwhile.Write("fixture", "real");
        child.StandardInput.Close();
        child.WaitForExit();

        File.Delete(path);

        meanwhile.Read("fixture").ShouldBe("real");
    }

    [TestMethod]
    public void The_clean_up_leaves_what_another_run_has_put_in_the_same_folder()
    {
        var places = new Places(real.Path, []);
        var (first, second) = (new Ledger(places, start: 0), new Ledger(places, start: 0));
        real.Write("shared/first", "");
        real.Write("shared/second/file", "");
        first.Add(real["shared"], MockFs.Suite.Disk.Host.Look(real["shared"]), "one");
        second.Add(
            real["shared/second"],
            MockFs.Suite.Disk.Host.Look(real["shared/second"]),
            "another"
        );

        first.Clear();

        Mock.Bypass(() => Listing(real["shared"])).ShouldBe(["second", "second/file"]);
        second.Clear();
        Mock.Bypass(() => Listing(real.Path)).ShouldBe(["shared"]);
    }

    [TestMethod]
    public void The_clean_up_after_a_kill_leaves_what_was_written_later()
    {
        var path = real.Write("made/later", "");
        var notes = new Notes(0) { End = MockFs.Suite.Disk.Host.Look(path).ChangeTime - 1 };
        notes.Made.Add((real["made"], Identity.Of(MockFs.Suite.Disk.Host.Look(real["made"]))));

        new CleanUp(notes).TryRun().ShouldBeTrue();
        real.Has("made/later").ShouldBeTrue();

        new CleanUp(notes with { End = notes.End + 1 }).TryRun().ShouldBeTrue();
        real.Has("made").ShouldBeFalse();
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void The_clean_up_removes_only_what_was_made()
    {
        var old = real.Write("old/moved", "old");
        var linked = real.Write("old/linked", "old");
        var notes = new Notes(DateTime.UtcNow.Ticks + (2 * Identity.Tick));
        SpinWait.SpinUntil(() => DateTime.UtcNow.Ticks > notes.Start);
        foreach (var name in new[] { "whole", "mixed", "replaced" })
        {
            real.Write($"{name}/deep/file", "new");
            notes.Made.Add((real[name], Identity.Of(MockFs.Suite.Disk.Host.Look(real[name]))));
        }

        notes.Kept.Add(real.Write("mixed/deep/report", "on purpose"));
        Mock.Bypass(() =>
        {
            Directory.CreateSymbolicLink(real["whole/link"], real["old"]);
            Libc.Link(linked, real["whole/hard"]).ShouldBe(0);
            File.SetUnixFileMode(real["whole/deep"], UnixFileMode.None);
            File.Move(old, real["mixed/moved"]);
            Directory.Move(real["replaced"], real["aside"]);
            Directory.CreateSymbolicLink(real["replaced"], "old");
        });

        new CleanUp(notes).TryRun().ShouldBeTrue();

        Mock.Bypass(() => Listing(real.Path))
            .Where(name =>
                !name.StartsWith("aside", StringComparison.Ordinal)
                && !name.StartsWith("replaced/", StringComparison.Ordinal)
            )
            .ShouldBe([
                "mixed",
                "mixed/deep",
                "mixed/deep/report",
                "mixed/moved",
                "old",
                "old/linked",
                "replaced",
            ]);
    }
}
