namespace MockFs.Tests.Children;

[TestClass]
public class LendTests
{
    [TestMethod]
    public void A_child_works_in_the_copy_and_its_changes_come_back()
    {
        using var box = new Sandbox(
            new()
            {
                ["repo/sub/in"] = "text",
                ["repo/old/deep"] = "",
                ["repo/same"] = "same",
                ["repo/mine"] = "",
                ["outside"] = "",
            }
        );
        var start = Child.Shell(
            "cp in out && echo more>> in",
            "copy in out && echo more>> in",
            "repo/sub"
        );
        string folder;

        using (var lent = box.Fs.Lend("repo"))
        {
            folder = lent.Path;
            Child.Output(start);
            Directory.Delete(Path.Join(lent.Path, "old"), recursive: true);
            File.WriteAllText(Path.Join(lent.Path, "old"), "now a file");
            File.WriteAllText("repo/mine", "written meanwhile");
            File.ReadAllText("repo/sub/out").ShouldBe("text");
        }

        Listing()
            .Where(File.Exists)
            .Select(name => $"{name}={box.Fs[name].Trim()}")
            .ShouldBe([
                "outside=",
                "repo/mine=written meanwhile",
                "repo/old=now a file",
                "repo/same=same",
                "repo/sub/in=textmore",
                "repo/sub/out=text",
            ]);
        (Mock.Bypass(() => Path.Exists(folder)), start.WorkingDirectory).ShouldBe(
            (false, "repo/sub")
        );
    }

    [TestMethod]
    public void Lending_alone_changes_nothing()
    {
        using var box = new Sandbox(
            new()
            {
                ["a/b"] = Mock.File("x") with { Attributes = FileAttributes.ReadOnly },
                ["c"] = Mock.Directory() with { Mode = Mode("500") },
            }
        );
        var lent = box.Fs.Lend();

        lent.Dispose();
        lent.Dispose();

        box.Fs.Changes().ShouldBeEmpty();
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void No_link_is_followed_even_one_in_the_folders_own_place()
    {
        using var real = new RealFolder();
        real.Write("precious/file", "real");
        using var box = new Sandbox();
        using (var lent = box.Fs.Lend())
        {
            Directory.CreateSymbolicLink(Path.Join(lent.Path, "link"), real["precious"]);
        }

        var swapped = box.Fs.Lend();
        Mock.Bypass(() =>
        {
            Directory.Move(swapped.Path, real["moved"]);
            Directory.CreateSymbolicLink(swapped.Path, real["precious"]);
        });

        Should.Throw<IOException>(swapped.Dispose).Message.ShouldContain("replaced the folder");
        Mock.Bypass(() => File.Delete(swapped.Path));
        (box.Fs.Walk().Single().LinkTarget, real.Read("precious/file")).ShouldBe(
            (real["precious"], "real")
        );
    }

    [TestMethod]
    public void Changes_that_do_not_fit_leave_the_mock_as_it_was_and_keep_the_folder()
    {
        using var box = new Sandbox(new() { ["a"] = "123", ["b"] = "4" }, new() { Capacity = 10 });
        var lent = box.Fs.Lend();
        File.Delete(Path.Join(lent.Path, "b"));
        File.WriteAllText(Path.Join(lent.Path, "big"), "12345678");

        var failure = Should.Throw<IOException>(lent.Dispose);

        failure.Message.ShouldContain(lent.Path);
        failure.Message.ShouldContain("Capacity");
        box.Fs.Changes().ShouldBeEmpty();
        Mock.Bypass(() => File.ReadAllText(Path.Join(lent.Path, "big"))).ShouldBe("12345678");
        Mock.Bypass(() => Directory.Delete(lent.Path, recursive: true));
    }

    [TestMethod]
    public void A_child_starts_in_a_current_directory_that_passes_through()
    {
        using var real = new RealFolder();
        real.Write("file", "real");
        using var box = new Sandbox(options: new() { Passthrough = [real.Path] });
        Directory.SetCurrentDirectory(real.Path);

        Child.Output(Child.Shell("cat file", "type file")).ShouldBe("real");
    }
}
