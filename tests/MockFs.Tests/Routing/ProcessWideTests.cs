namespace MockFs.Tests.Routing;

/// <summary>These reach into every other test's flow, so they run alone. So does Restore, which ends a process-wide mock.</summary>
[TestClass]
[DoNotParallelize]
public class ProcessWideTests
{
    private readonly string file = Path.Join(Sandbox.NewPath(), "a.txt");

    [TestMethod]
    public async Task It_covers_flows_with_no_mock_or_bypass_of_their_own()
    {
        using (var fs = Mock.Install(new() { [file] = "everywhere" }, new() { ProcessWide = true }))
        {
            (await Elsewhere(() => (File.ReadAllText(file), Mock.Current))).ShouldBe(
                ("everywhere", fs)
            );
            (await Elsewhere(() => Mock.Bypass(() => File.Exists(file)))).ShouldBeFalse();
            (
                await Elsewhere(() =>
                {
                    using var own = Mock.Install(new() { [file] = "own" });
                    return File.ReadAllText(file);
                })
            ).ShouldBe("own");
        }

        (await Elsewhere(() => File.Exists(file))).ShouldBeFalse();
    }

    [TestMethod]
    public async Task A_thread_that_began_under_one_works_for_the_next_and_never_for_the_disk()
    {
        ExecutionContext worker;
        using (Mock.Install(new() { [file] = "first" }, new() { ProcessWide = true }))
        {
            worker = ExecutionContext.Capture();
        }

        using (Mock.Install(new() { [file] = "second" }, new() { ProcessWide = true }))
        {
            (await Read()).ShouldBe("second");
        }

        (await Read()).ShouldBe("first");

        Task<string> Read() =>
            Elsewhere(() =>
            {
                ExecutionContext.Restore(worker);
                return File.ReadAllText(file);
            });
    }

    [TestMethod]
    public void A_second_one_at_the_same_time_throws_and_changes_nothing()
    {
        using var first = Mock.Install(new() { [file] = "first" }, new() { ProcessWide = true });

        Should
            .Throw<InvalidOperationException>(() =>
                Mock.Install(null, new() { ProcessWide = true })
            )
            .Message.ShouldContain("already installed");

        File.ReadAllText(file).ShouldBe("first");
    }

    [TestMethod]
    public async Task Restore_leaves_every_scope_and_is_harmless_with_none()
    {
        Mock.Install(new() { [file] = "1" }, new() { ProcessWide = true });
        var inner = Mock.Install(new() { [file] = "2" });

        Mock.Restore();
        Mock.Restore();
        inner.Dispose();

        Mock.Current.ShouldBeNull();
        (File.Exists(file), await Elsewhere(() => File.Exists(file))).ShouldBe((false, false));
    }

    [TestMethod]
    public void A_real_file_that_is_deleted_on_close_stays_real()
    {
        using var real = new RealFolder();
        var stream = File.Create(real["a"], 0, FileOptions.DeleteOnClose);
        using var fs = Mock.Install(new() { [real["a"]] = "mocked" }, new() { ProcessWide = true });

        var thread = new Thread(stream.Dispose);
        thread.UnsafeStart();
        thread.Join();

        (real.Has("a"), fs[real["a"]]).ShouldBe((false, "mocked"));
    }

    private static Task<T> Elsewhere<T>(Func<T> work)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(work);
        }
    }
}
