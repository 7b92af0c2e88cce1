using System.IO.Pipes;
using System.Runtime.CompilerServices;
using CsCheck;
using MockFs.Suite;
using MockFs.Tests.Conformance;
using MockFs.Tests.Differential;

namespace MockFs.Tests.Suite;

[TestClass]
[DoNotParallelize]
public sealed class GuardedTests : IDisposable
{
    private readonly RealFolder real = new();

    public GuardedTests()
    {
        real.Write("file", "real");
        real.Write("open/file", "real");
    }

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void A_change_throws_names_the_path_and_the_cures_and_is_listed()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);

        var refusal = Should.Throw<RealDiskException>(() =>
            File.AppendAllText(real["file"], "more")
        );

        refusal.Path.ShouldBe(real["file"]);
        new[] { real["file"], "Mock.Install", "Mock.Bypass", "MockFsAllow" }.ShouldAllBe(part =>
            refusal.Message.Contains(part)
        );
        Mock.Refusals[^1].ShouldBeSameAs(refusal);
        File.ReadAllText(real["file"]).ShouldBe("real");
    }

    [TestMethod]
    public void What_would_change_nothing_is_let_through()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);

        Directory.CreateDirectory(real["open"]);
        File.Delete(real["missing"]);
        File.WriteAllText(OperatingSystem.IsWindows() ? "NUL" : "/dev/null", "gone");
        Directory.SetCurrentDirectory(real["open"]);

        Should.Throw<RealDiskException>(() => File.Delete("file")).Path.ShouldBe(real["open/file"]);
        Should.Throw<RealDiskException>(Path.GetTempFileName);
    }

    [TestMethod]
    [DataRow(DiskMode.Guarded)]
    [DataRow(DiskMode.Overlay)]
    public void The_ways_to_the_disk_still_reach_it(object mode)
    {
        using var suite = new WholeSuite((DiskMode)mode, real["open"]);

        File.WriteAllText(real["open/allowed"], "1");
        Mock.Bypass(() => File.WriteAllText(real["bypassed"], "2"));
        using (
            var box = new Sandbox(
                new() { ["saved"] = "3" },
                new() { Passthrough = [real["passed"]] }
            )
        )
        {
            File.WriteAllText(real["passed"], "4");
            box.Fs.SaveTo(real.Path);
        }

        new[] { "open/allowed", "bypassed", "saved", "passed" }
            .Select(real.Read)
            .ShouldBe(["1", "2", "3", "4"]);
    }

    [TestMethod]
    public void In_a_finalizer_the_call_just_fails()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);
        var outcomes = new List<string>();
        Abandon(() =>
            outcomes.AddRange([
                Outcome(() => File.Delete(real["file"])),
                Outcome(() => File.WriteAllText(real["new"], "")),
            ])
        );

        GC.Collect();
        GC.WaitForPendingFinalizers();

        outcomes.ShouldAllBe(outcome => outcome.Contains("NotFoundException") || outcome == "ok");
        (outcomes.Count, real.Has("file"), real.Has("new"), Mock.Refusals[^1].Path).ShouldBe(
            (2, true, false, real["new"])
        );
    }

    [TestMethod]
    public async Task Wherever_it_would_be_received_the_refusal_is_thrown()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);
        var path = real["new"];
        var onThread = new TaskCompletionSource();
        new Thread(() =>
        {
            try
            {
                File.WriteAllText(path, "");
                onThread.SetResult();
            }
            catch (Exception exception)
            {
                onThread.SetException(exception);
            }
        }).Start();

        await Should.ThrowAsync<RealDiskException>(onThread.Task);
        await Should.ThrowAsync<RealDiskException>(Task.Run(() => File.WriteAllText(path, "")));
        await Should.ThrowAsync<RealDiskException>(WriteLater());
        await Should.ThrowAsync<RealDiskException>(
            Parallel.ForEachAsync([path], async (file, token) =>
                await File.WriteAllTextAsync(file, "", token)
            )
        );

        async Task WriteLater()
        {
            await Task.Yield();
            File.WriteAllText(path, "");
        }
    }

    [TestMethod]
    public async Task In_a_timer_that_would_not_catch_it_the_call_just_fails()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);
        var outcome = new TaskCompletionSource<string>();

        using var timer = new System.Threading.Timer(
            _ => outcome.SetResult(Outcome(LogAndRethrow)),
            null,
            0,
            Timeout.Infinite
        );

        (await outcome.Task).ShouldContain("NotFoundException");
        (real.Has("new"), Mock.Refusals[^1].Path).ShouldBe((false, real["new"]));

        void LogAndRethrow()
        {
            try
            {
                File.WriteAllText(real["new"], "");
            }
            catch (Exception exception)
            {
                Console.WriteLine(exception.Message);
                throw;
            }
        }
    }

    [TestMethod]
    public void A_pipe_works_but_is_no_way_to_a_file()
    {
        using var suite = new WholeSuite(DiskMode.Guarded);
        var name = Path.GetFileName(real.Path);
        using var server = new NamedPipeServerStream(name);
        using var client = new NamedPipeClientStream(name);

        client.Connect();
        Action misuse = OperatingSystem.IsWindows()
            ? () => new NamedPipeClientStream($@"..\{real["file"]}").Connect(0)
            : () => new NamedPipeServerStream(real["file"]).Dispose();

        Should.Throw<RealDiskException>(misuse).Path.ShouldBe(real["file"]);
        File.ReadAllText(real["file"]).ShouldBe("real");
    }

    [TestMethod]
    [TestCategory("Differential")]
    public void Random_calls_never_change_a_real_tree()
    {
        var refusals = Mock.Refusals.Count;
        var sequences = Gen.Select(Calls.Starting.Array[12], Calls.Sequence);
        for (uint index = 0; index < DifferentialTests.Count / 5; index++)
        {
            var (start, calls) = sequences.Generate(new PCG(index, index), null, out _);
            using var folder = new RealFolder();
            using var trial = new Trial(folder.Path, "");
            Directory.CreateDirectory(trial.Root);
            Player.Play(trial, start);
            var before = Tree.Fingerprint(folder.Path);

            using (new WholeSuite(DiskMode.Guarded))
            {
                Player.Play(trial, calls);
                trial.Dispose();
            }

            Tree.Fingerprint(folder.Path).ShouldBe(before, string.Join('\n', trial.Log));
        }

        Mock.Refusals.Count.ShouldBeGreaterThan(refusals + 50);
    }

    [TestMethod]
    [DataRow("Memory", true, "MOCKFS_DISK is 'Memory'. It must be Real, Overlay or Guarded.")]
    [DataRow("Guarded", false, "start-up hook has not run")]
    public async Task A_mode_that_is_unknown_or_cannot_take_effect_stops_the_process(
        string mode,
        bool hasHook,
        string message
    )
    {
        var (exitCode, output) = await Child.Run(
            [.. Child.Command, "first-use", "console", "mock"],
            new(hasHook ? Child.WithHook : []) { ["MOCKFS_DISK"] = mode }
        );

        exitCode.ShouldNotBe(0);
        output.ShouldContain(message);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon(Action cleanUp) => _ = new Finalizable(cleanUp);

    private sealed class Finalizable(Action cleanUp)
    {
        ~Finalizable() => cleanUp();
    }
}
