using MockFs.Routing;

namespace MockFs.Tests.Routing;

/// <summary>A move between memory and the disk and the calls on that mock wait for each other, but not for ever.</summary>
[TestClass]
public sealed class TrafficTests : IDisposable
{
    private readonly ManualResetEventSlim hasBegun = new();
    private readonly ManualResetEventSlim mayEnd = new();

    public void Dispose()
    {
        hasBegun.Dispose();
        mayEnd.Dispose();
    }

    [TestMethod]
    public async Task A_loan_gives_up_on_a_call_that_does_not_end()
    {
        using var box = new Sandbox(new() { ["slow"] = Mock.File(Block), ["work/file"] = "text" });
        var reading = OnOwnThread(() => File.ReadAllText("slow"));
        ShortenWaits(box);

        var refusal = Should.Throw<RealDiskException>(() => box.Fs.Lend("work"));

        refusal.Message.ShouldContain("0.3 seconds for a file call of thread");
        mayEnd.Set();
        await reading;
        using var lent = box.Fs.Lend("work");
        Listing(lent.Path).ShouldBe(["file"]);
    }

    [TestMethod]
    public async Task A_call_gives_up_on_a_move_that_does_not_end()
    {
        using var box = new Sandbox();
        var moving = OnOwnThread(() => TrafficOf(box).RunAlone(() => Block()));
        ShortenWaits(box);

        var refusal = Should.Throw<RealDiskException>(() => File.WriteAllText("file", ""));

        refusal.Message.ShouldContain("which is moving the mock's files");
        mayEnd.Set();
        (await moving).ShouldBeNull();
    }

    [TestMethod]
    public void A_loan_cannot_begin_inside_a_call()
    {
        using var box = new Sandbox(new() { ["file"] = "" });
        using var action = box.Fs.Before(FileOperation.Delete, "file", _ => box.Fs.Lend());

        Should
            .Throw<RealDiskException>(() => File.Delete("file"))
            .Message.ShouldContain("in the middle of a file call");
    }

    [TestMethod]
    public void A_call_that_throws_leaves_no_pass_behind()
    {
        using var box = new Sandbox(
            new() { ["work/folder/file"] = "", ["taken/file"] = "" },
            new() { Rules = FileSystemRules.Windows }
        );
        var lent = box.Fs.Lend("work");
        Should.Throw<IOException>(() => Directory.Move("work/folder", "missing/folder"));
        Should.Throw<IOException>(() => File.Move("work/folder/file", "missing/file"));
        Should.Throw<Exception>(() => File.ReadAllText("Q:/file"));

        Lane.Current.Count(TrafficOf(box)).ShouldBe(0);

        lent.Dispose();
    }

    private static Traffic TrafficOf(Sandbox box) => ((Mount)box.Fs.Volume.Owner).Traffic;

    private static void ShortenWaits(Sandbox box) =>
        TrafficOf(box).Limit = TimeSpan.FromSeconds(0.3);

    private Task<string> OnOwnThread(Func<string> work)
    {
        var task = Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
        hasBegun.Wait(Conformance.Watch.Patience).ShouldBeTrue();
        return task;
    }

    private string Block()
    {
        hasBegun.Set();
        mayEnd.Wait(Conformance.Watch.Patience);
        return "";
    }
}
