namespace MockFs.Tests.Checks;

[TestClass]
public class FailureSweepTests
{
    private static readonly FailureOptions Writes = new()
    {
        Operations = FileOperation.Write,
        Error = FileError.DiskFull,
    };

    [TestMethod]
    public async Task Each_operation_fails_alone_and_with_all_after_it_from_the_tree_as_it_is_now()
    {
        using var box = new Sandbox(new() { ["sub/log"] = "" });
        Directory.SetCurrentDirectory("sub");
        File.AppendAllText("log", "0");
        var seen = new List<string>();

        var result = await box.Fs.CheckFailuresAsync(
            async () =>
            {
                Outcome(() => File.AppendAllText("log", "1"));
                await File.AppendAllTextAsync("log", "2");
            },
            async failure =>
            {
                await File.AppendAllTextAsync("log", ".");
                seen.Add(
                    $"{File.ReadAllText("log")} {failure.IsLasting} {failure.Exception is IOException} {failure.Operation.Outcome}"
                );
            },
            Writes
        );

        seen.ShouldBe([
            "02. False False disk full (injected)",
            "0. True True disk full (injected)",
            "01. False True disk full (injected)",
            "01. True True disk full (injected)",
        ]);
        (result.Runs, result.IsComplete, File.ReadAllText("log")).ShouldBe((4, true, "0"));
    }

    [TestMethod]
    public void The_failure_names_the_operation_and_how_to_repeat_it()
    {
        using var box = new Sandbox();

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckFailures(
                Save,
                _ => Directory.GetFiles(".", "*.tmp").ShouldBeEmpty(),
                new() { Glob = "*.tmp" }
            )
        );

        failure.Message.ShouldContain(
            $"Write {box["a.tmp"]}: I/O error (injected). The code threw IOException"
        );
        failure.Message.ShouldEndWith(
            "fs.Fail(FileOperation.All, \"*.tmp\", FileError.IOError, skip: 1, times: 1)"
        );
        using var again = box.Fs.Fail(
            FileOperation.All,
            "*.tmp",
            FileError.IOError,
            skip: 1,
            times: 1
        );
        Should.Throw<IOException>(Save);
        Listing().ShouldBe(["a.tmp"]);

        static void Save()
        {
            File.WriteAllText("a.tmp", "x");
            File.Move("a.tmp", "a");
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(-1)]
    public void Code_that_does_more_or_less_in_each_run_is_swept_but_not_completely(int change)
    {
        using var box = new Sandbox();
        var writes = 5;

        var result = box.Fs.CheckFailures(
            () =>
                Enumerable
                    .Range(0, Math.Max(1, writes += change))
                    .ToList()
                    .ForEach(_ => File.AppendAllText("a", "x")),
            _ => { },
            Writes
        );

        (result.IsComplete, result.Runs > 0).ShouldBe((false, true));
        result
            .ToString()
            .ShouldContain(
                change > 0 ? "6 operations in its first run and 19 in its last" : "never reached"
            );
    }

    [TestMethod]
    public void Runs_that_never_reach_their_operation_are_explained()
    {
        using var box = new Sandbox();
        var isLocked = false;

        var result = box.Fs.CheckFailures(
            () =>
            {
                isLocked = !isLocked
                    ? true
                    : throw new InvalidOperationException("The index is locked.");
                File.WriteAllText("a", "x");
                isLocked = false;
            },
            _ => { },
            Writes
        );

        result
            .ToString()
            .ShouldBe(
                $"1 runs, not complete: 1 of 2 runs never reached the operation that was to fail. The first was for operation 1 (Write {box["a"]}), "
                    + "and the code threw InvalidOperationException: The index is locked. "
                    + "Something outside the mock, such as a static lock or a cache, may carry over from one run to the next."
            );
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void A_full_disk_also_cuts_a_long_write_short(bool isCopy)
    {
        using var box = new Sandbox(new() { ["source"] = new byte[20_000] });
        var seen = new List<string>();

        var result = box.Fs.CheckFailures(
            isCopy
                ? () => File.Copy("source", "log")
                : () => Appending.Bytes("log", new byte[20_000]),
            failure =>
                seen.Add(
                    $"{failure.Scope.Find("log")?.Length} {failure.Operation.Outcome} {failure.Exception is IOException}"
                ),
            Writes
        );

        // Windows deletes a copy that has failed.
        var lengths = isCopy && OperatingSystem.IsWindows() ? ["", ""] : new[] { "0", "8192" };
        seen.Distinct()
            .ShouldBe([
                $"{lengths[0]} disk full (injected) True",
                $"{lengths[1]} disk full (injected) after 8192 bytes True",
            ]);
        result.ToString().ShouldBe("4 runs, complete");
    }

    [TestMethod]
    public void Code_that_retries_for_ever_or_cannot_be_failed_is_a_clear_error()
    {
        using var box = new Sandbox();

        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckFailures(
                    () =>
                        SpinWait.SpinUntil(() =>
                            Enumerable.Range(0, 1000).Any(_ => Directory.Exists("."))
                        ),
                    _ => { }
                )
            )
            .Message.ShouldContain("retry for ever");
        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckFailures(() => File.OpenRead("missing"), _ => { })
            )
            .InnerException.ShouldBeOfType<FileNotFoundException>();
        Should
            .Throw<InvalidOperationException>(() =>
                box.Fs.CheckFailures(() => File.Exists("a"), _ => { }, Writes)
            )
            .Message.ShouldContain("no operation");
    }
}
