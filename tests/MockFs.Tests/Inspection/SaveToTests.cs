namespace MockFs.Tests.Inspection;

[TestClass]
public sealed class SaveToTests : IDisposable
{
    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void It_writes_a_directorys_contents_with_their_times()
    {
        var then = new DateTimeOffset(2001, 2, 3, 4, 5, 6, TimeSpan.Zero);
        real.Write("out/keep", "kept");
        real.Write("out/a", "old");
        using var box = new Sandbox(
            new()
            {
                ["r/a"] = Mock.File("1") with { LastWriteTime = then },
                ["r/d/b"] = Mock.File(() => "2"),
                ["r/empty"] = new MockTree(),
                ["other"] = "",
            }
        );

        box.Fs.SaveTo(real["out"], "r");

        using var disk = Mock.Bypass();
        Listing(real["out"]).ShouldBe(["a", "d", "d/b", "empty", "keep"]);
        (
            real.Read("out/a"),
            real.Read("out/d/b"),
            File.GetLastWriteTimeUtc(real["out/a"])
        ).ShouldBe(("1", "2", then.UtcDateTime));
    }

    [TestMethod]
    public void It_can_save_over_the_files_that_it_reads_lazily()
    {
        real.Write("a", "A");
        real.Write("b", "B");
        using var box = new Sandbox(new() { ["."] = Mock.Load(real.Path) });
        File.Move("a", "c");
        File.Move("b", "a");
        File.Move("c", "b");

        box.Fs.SaveTo(real.Path);

        (real.Read("a"), real.Read("b")).ShouldBe(("B", "A"));
        (box.Fs["a"], box.Fs["b"]).ShouldBe(("B", "A"));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void It_writes_nothing_outside_its_target_not_through_a_link_either()
    {
        real.Write("outside/a", "safe");
        Directory.CreateDirectory(real["out"]);
        File.CreateSymbolicLink(real["out/file"], real["outside/a"]);
        Directory.CreateSymbolicLink(real["out/dir"], real["outside"]);
        using var box = new Sandbox(
            new()
            {
                ["file"] = Mock.File("new") with { Mode = Mode("4750") },
                ["link"] = Mock.Symlink(real["outside"]),
                ["dir/a"] = "new",
            }
        );

        Should
            .Throw<IOException>(() => box.Fs.SaveTo(real["out"]))
            .Message.ShouldContain("is a link");
        real.Has("out/link").ShouldBeFalse();
        Directory.Delete("dir", recursive: true);
        box.Fs.SaveTo(real["out"]);
        box.Fs.SaveTo(real["out"]);

        using var disk = Mock.Bypass();
        (real.Read("outside/a"), Listing(real["outside"]).Length, real.Read("out/file")).ShouldBe(
            ("safe", 1, "new")
        );
        (
            new FileInfo(real["out/link"]).LinkTarget,
            File.GetUnixFileMode(real["out/file"])
        ).ShouldBe((real["outside"], Mode("750")));
    }
}
