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
}
