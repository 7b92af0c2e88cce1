namespace MockFs.Tests.Checks;

/// <summary>What the checks of crashes and of failures have in common.</summary>
[TestClass]
public class CheckOptionsTests
{
    private static readonly MockOptions Crashable = new() { Crashable = true };
    private static readonly TimeSpan Short = TimeSpan.FromSeconds(2);

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public async Task A_check_that_hangs_is_named_and_stays_in_its_mock(bool isAsync)
    {
        using var box = new Sandbox(new() { ["a"] = "old" }, Crashable);
        File.WriteAllText("a", "new");
        var (release, ended) = (new TaskCompletionSource(), new TaskCompletionSource());
        MockScope hung = null;
        var options = new CrashOptions { Kind = CrashKind.Kill, Timeout = Short };

        var failure = isAsync
            ? await Should.ThrowAsync<MockCheckException>(() =>
                box.Fs.CheckCrashesAsync(Hang, options)
            )
            : Should.Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(crash => Hang(crash).Wait(), options)
            );

        failure.Message.ShouldStartWith(
            "The check did not end within the Timeout of 2 s after a kill, in state 2 of 3."
        );
        failure.Message.ShouldEndWith(
            "fs.Crashes(new() { Kind = CrashKind.Kill }).ElementAt(1).Tree)"
        );
        release.SetResult();
        await ended.Task;
        (hung["late"], box.Fs.Find("late")).ShouldBe(("x", null));

        async Task Hang(MockCrash crash)
        {
            if (crash.Scope["a"] == "")
            {
                hung = crash.Scope;
                await release.Task;
                await File.WriteAllTextAsync("late", "x");
                ended.SetResult();
            }
        }
    }

    [TestMethod]
    public void Code_that_hangs_after_an_error_names_the_operation()
    {
        using var box = new Sandbox();
        var release = new TaskCompletionSource();

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckFailures(
                Save,
                _ => { },
                new() { Operations = FileOperation.Write, Timeout = Short }
            )
        );

        release.SetResult();
        failure.Message.ShouldStartWith(
            $"The code did not end within the Timeout of 2 s after operation 1 was made to fail: Write {box["a"]}: I/O error (injected)"
        );
        failure.InnerException.ShouldBeOfType<TimeoutException>();

        void Save()
        {
            try
            {
                File.WriteAllText("a", "x");
            }
            catch (IOException)
            {
                release.Task.Wait();
            }
        }
    }

    [TestMethod]
    public void A_timeout_exception_of_the_checks_own_is_an_ordinary_failure()
    {
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("a", "x");

        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(
                    _ => throw new TimeoutException("own"),
                    new() { Timeout = TimeSpan.FromHours(1) }
                )
            )
            .Message.ShouldStartWith("The check failed");
    }

    [TestMethod]
    public void Crashes_of_one_cause_are_one_failure()
    {
        using var box = new Sandbox(new() { ["moved"] = "v0", ["overwritten"] = "v0" }, Crashable);
        for (var save = 1; save <= 3; save++)
        {
            File.WriteAllText($"temp{save}", $"v{save}");
            File.Move($"temp{save}", "moved", overwrite: true);
            File.WriteAllText("overwritten", $"v{save}");
        }

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckCrashes(
                _ =>
                {
                    File.ReadAllText("moved").ShouldStartWith("v");
                    File.ReadAllText("overwritten").ShouldStartWith("v");
                },
                new() { MaxFailures = 10 }
            )
        );

        failure.Message.ShouldStartWith("The check failed in 2 different ways.");
        failure
            .Message.Split("====")
            .Select(Advice)
            .ShouldBe([null, null, "renamed", null, "in place"]);
        failure.Message.ShouldMatch(@"It failed in the same way in \d+ more states");
        failure
            .InnerException.ShouldBeOfType<AggregateException>()
            .InnerExceptions.Count.ShouldBe(2);

        static string Advice(string part) => Array.Find(["renamed", "in place"], part.Contains);
    }

    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(2, 2)]
    [DataRow(9, 2)]
    public void A_sweep_goes_on_until_it_has_so_many_different_failures(int most, int found)
    {
        using var box = new Sandbox();

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckFailures(
                () =>
                {
                    File.WriteAllText("a.tmp", "x");
                    File.Move("a.tmp", "a");
                },
                run =>
                {
                    run.Scope.Find("a.tmp").ShouldBeNull();
                    run.Scope.Find("a").ShouldNotBeNull();
                },
                new() { MaxFailures = most }
            )
        );

        failure.Message.Split("To get this failure again").Length.ShouldBe(found + 1);
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(400)]
    public void Progress_counts_every_run_and_ends_at_the_total(int saves)
    {
        using var box = new Sandbox(options: Crashable);
        for (var save = 0; save < saves; save++)
        {
            File.WriteAllText("a", $"{save}");
        }

        var (crashes, failures) = (new Reports(), new Reports());
        var crashRuns = box
            .Fs.CheckCrashes(_ => { }, new() { Kind = CrashKind.Kill, Progress = crashes })
            .Runs;
        var failureRuns = box
            .Fs.CheckFailures(
                () => File.WriteAllText("b", "x"),
                _ => { },
                new() { Progress = failures }
            )
            .Runs;

        foreach (var (reports, runs) in new[] { (crashes, crashRuns), (failures, failureRuns) })
        {
            reports.Select(report => report.Done).ShouldBe(Enumerable.Range(1, runs));
            reports.ShouldAllBe(report => report.Total >= runs);
            reports[^1].ShouldBe((runs, runs));
        }
    }

    [TestMethod]
    public void The_scope_is_the_mock_of_the_run()
    {
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("a", "x");

        box.Fs.CheckCrashes(crash => crash.Scope.ShouldBeSameAs(Mock.Current)).Runs.ShouldBe(4);
        box.Fs.CheckFailures(
            () => File.Delete("a"),
            failure => failure.Scope.ShouldBeSameAs(Mock.Current)
        );

        Should
            .Throw<InvalidOperationException>(() => box.Fs.Crashes().First().Scope)
            .Message.ShouldContain("crash.Tree");
    }

    [TestMethod]
    public void Options_that_make_no_sense_are_refused()
    {
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("a", "x");

        Should.Throw<ArgumentException>(() =>
            box.Fs.CheckCrashes(_ => { }, new() { MaxFailures = 0 })
        );
        Should.Throw<ArgumentException>(() =>
            box.Fs.CheckFailures(() => { }, _ => { }, new() { Timeout = TimeSpan.Zero })
        );
    }

    private sealed class Reports : List<(int Done, int Total)>, IProgress<(int Done, int Total)>
    {
        public void Report((int Done, int Total) value) => Add(value);
    }
}
