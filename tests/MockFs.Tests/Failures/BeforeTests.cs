namespace MockFs.Tests.Failures;

[TestClass]
public class BeforeTests
{
    [TestMethod]
    public void It_runs_for_the_chosen_matches_and_not_for_its_own_calls()
    {
        using var box = new Sandbox(new() { ["a.txt"] = "" });

        using (
            box.Fs.Before(
                FileOperation.Open,
                "*.txt",
                path => File.AppendAllText(path, "x"),
                skip: 1,
                times: 2
            )
        )
        {
            Enumerable
                .Range(0, 4)
                .Select(_ => File.ReadAllText("a.txt"))
                .ShouldBe(["", "x", "xx", "xx"]);
        }

        using (box.Fs.Before(FileOperation.All, "*.txt", _ => throw new TimeoutException()))
        {
            Should.Throw<TimeoutException>(() => File.Delete("a.txt"));
        }

        File.ReadAllText("a.txt").ShouldBe("xx");
    }

    [TestMethod]
    public async Task A_read_that_it_blocks_holds_no_lock()
    {
        using var box = new Sandbox(new() { ["slow"] = "1" });
        var (entered, released) = (
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously),
            new TaskCompletionSource()
        );
        using var stall = box.Fs.Before(
            FileOperation.Read,
            "slow",
            _ =>
            {
                entered.SetResult();
                released.Task.Wait();
            },
            times: 1
        );
        using var handle = File.OpenHandle("slow", share: FileShare.ReadWrite);
        var (first, second) = (new byte[1], new byte[1]);

        var reading = Task.Run(() => RandomAccess.Read(handle, [first, second], 0));
        await entered.Task;
        await Task.Run(() => box.Fs["slow"] = "23").WaitAsync(TimeSpan.FromMinutes(1));
        released.SetResult();

        (await reading, (char)first[0], (char)second[0]).ShouldBe((2, '2', '3'));
    }
}
