namespace MockFs.Tests;

[TestClass]
public class ScopeTests
{
    private readonly string file = Path.Join(Sandbox.NewPath(), "a.txt");

    [TestMethod]
    public void A_mock_ends_with_its_scope()
    {
        using (var fs = Install("mocked"))
        {
            File.ReadAllText(file).ShouldBe("mocked");
            Mock.Current.ShouldBeSameAs(fs);
        }

        File.Exists(file).ShouldBeFalse();
        Mock.Current.ShouldBeNull();
    }

    [TestMethod]
    public void Scopes_nest_and_dispose_returns_to_the_one_before()
    {
        using var outer = Install("outer");
        var inner = Install("inner");
        File.ReadAllText(file).ShouldBe("inner");

        inner.Dispose();
        inner.Dispose();

        File.ReadAllText(file).ShouldBe("outer");
        Mock.Current.ShouldBeSameAs(outer);
    }

    [TestMethod]
    public void Disposing_out_of_order_never_brings_back_an_ended_mock()
    {
        var (first, second, third) = (Install("1"), Install("2"), Install("3"));

        second.Dispose();
        File.ReadAllText(file).ShouldBe("3");
        third.Dispose();
        File.ReadAllText(file).ShouldBe("1");
        first.Dispose();
        File.Exists(file).ShouldBeFalse();
    }

    [TestMethod]
    public async Task A_mock_covers_awaits_tasks_threads_and_timers()
    {
        using var fs = Install("mocked");
        var (onThread, onTimer) = (
            new TaskCompletionSource<bool>(),
            new TaskCompletionSource<bool>()
        );

        new Thread(() => onThread.SetResult(File.Exists(file))).Start();
        using var timer = new Timer(
            _ => onTimer.SetResult(File.Exists(file)),
            null,
            0,
            Timeout.Infinite
        );
        await Task.Yield();

        (
            await Task.WhenAll(onThread.Task, onTimer.Task, Task.Run(() => File.Exists(file)))
        ).ShouldAllBe(seen => seen);
        (await File.ReadAllTextAsync(file)).ShouldBe("mocked");
    }

    [TestMethod]
    public async Task Two_mocks_in_a_row_each_read_their_own_content_asynchronously()
    {
        foreach (var text in new[] { "first", "second" })
        {
            using var fs = Install(text);
            (await File.ReadAllTextAsync(file)).ShouldBe(text);
        }
    }

    [TestMethod]
    public async Task Enter_brings_another_flow_into_the_mock()
    {
        using var fs = Install("mocked");

        await Mock.Bypass(() =>
            Task.Run(() =>
            {
                using (fs.Enter())
                {
                    File.ReadAllText(file).ShouldBe("mocked");
                    Mock.Current.ShouldBeSameAs(fs);
                }

                File.Exists(file).ShouldBeFalse();
            })
        );
    }

    [TestMethod]
    public async Task Bypass_nests_and_takes_actions_functions_and_async_lambdas()
    {
        using var real = new RealFolder();
        var path = real.Write("a.txt", "real");
        using var fs = Mock.Install(new() { [path] = "mocked" });

        using (Mock.Bypass())
        {
            Mock.Bypass(() => File.AppendAllText(path, "!"));
            File.ReadAllText(path).ShouldBe("real!");
            Mock.Current.ShouldBeNull();
        }

        var late = Mock.Bypass(async () =>
        {
            await Task.Yield();
            return await File.ReadAllTextAsync(path);
        });
        File.ReadAllText(path).ShouldBe("mocked");
        (await late).ShouldBe("real!");
    }

    [TestMethod]
    public void A_bypass_that_throws_still_ends()
    {
        using var fs = Install("mocked");

        Should.Throw<DirectoryNotFoundException>(() => Mock.Bypass(() => File.ReadAllText(file)));

        File.ReadAllText(file).ShouldBe("mocked");
    }

    [TestMethod]
    public void Each_mock_has_its_own_current_directory_and_the_real_one_never_moves()
    {
        var real = Directory.GetCurrentDirectory();
        using var outer = new Sandbox(new() { ["sub"] = new MockTree() });
        Directory.SetCurrentDirectory("sub");

        using (Mock.Install())
        {
            Environment.CurrentDirectory.ShouldBe(outer["sub"]);
            Directory.SetCurrentDirectory("..");
            Environment.CurrentDirectory.ShouldBe(outer.Root);
        }

        Environment.CurrentDirectory.ShouldBe(outer["sub"]);
        Mock.Bypass(Directory.GetCurrentDirectory).ShouldBe(real);
    }

    private MockScope Install(string text) => Mock.Install(new() { [file] = text });
}
