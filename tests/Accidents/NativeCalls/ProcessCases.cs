using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Accidents;

/// <summary>Reports, waits and limits of the whole process.</summary>
internal static class ProcessCases
{
    [Case("Real")]
    public static void Processes_with_one_report_end_together()
    {
        const int Processes = 4;
        for (var round = 0; round < 2; round++)
        {
            var start = Run.Of(Ends_when_its_input_does);
            start.Environment["MOCKFS_REPORT"] = Real.PathOf($"report{round}");
            start.RedirectStandardInput = true;
            start.RedirectStandardOutput = true;
            var all = Enumerable.Range(0, Processes).Select(_ => Process.Start(start)).ToList();
            all.ForEach(process => process.StandardOutput.ReadLine());

            all.ForEach(process => process.StandardInput.Close());
            all.ForEach(process => process.WaitForExit());

            var report = Real.Read($"report{round}");
            all.ShouldAllBe(process =>
                report.Split($"(process {process.Id})", default).Length == 2
            );
        }
    }

    [Case]
    public static void Ends_when_its_input_does()
    {
        // A long report takes long enough to write for the others to come in between.
        for (var number = 0; number < 5000; number++)
        {
            File.WriteAllText($"{number} {new string('x', 200)}", "");
        }

        Console.WriteLine("ready");
        Console.In.ReadToEnd();
    }

    [Case("Overlay")]
    public static void A_thread_waits_at_a_pipe_for_the_next_child()
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        Run.Child("mkfifo pipe", folder);

        // With a namesake in memory, the read takes the overlay's long way.
        File.WriteAllText("pipe", "");
        var reading = BeginBlockedRead($"{folder}/pipe");

        var child = Task.Run(() => Run.Child("echo text > pipe", folder));

        if (!child.Wait(TimeSpan.FromSeconds(20)))
        {
            Run.Die();
        }

        reading.Result.ShouldBe("text\n");
    }

    /// <summary>The two wait side by side, since each takes half a minute.</summary>
    [Case("Real")]
    public static void A_loan_and_a_lock_wait_for_what_never_ends()
    {
        Task[] waits = [Task.Run(WaitForCall), Task.Run(WaitForLock)];

        if (!Task.WaitAll(waits, TimeSpan.FromMinutes(2)))
        {
            Run.Die();
        }
    }

    [Case("Guarded")]
    public static void A_logger_swallows_refusals_without_end()
    {
        for (var number = 0; number < 1100; number++)
        {
            Should.Throw<RealDiskException>(() => File.WriteAllText($"{number}.log", ""));
        }

        var refusals = Mock.Refusals;
        refusals.Count.ShouldBe(1100);
        (refusals[0].Path, refusals[^1].Path).ShouldBe(
            (Real.PathOf("0.log"), Real.PathOf("1099.log"))
        );
        refusals.Distinct().Count().ShouldBe(1001);
        refusals[550].Message.ShouldContain("only the first 500 and the latest 500");
    }

    /// <summary>The runtime is only told that it is on musl.</summary>
    [Case("Real")]
    public static void The_system_has_musl()
    {
        var start = Run.Of(Run.Does_nothing);
        start.Environment["DOTNET_RUNTIME_ID"] = "linux-musl-x64";

        var (exitCode, output) = Run.ToEnd(start);

        exitCode.ShouldBe(1);
        output.ShouldContain("MockFs.Native needs glibc");
    }

    /// <summary>In a copy of this program, an add-on's version is given another last digit.</summary>
    [Case("Real")]
    public static void An_add_on_is_of_another_build_than_the_core()
    {
        using var user = Shell.OfUser();
        var version = typeof(Mock).Assembly.GetName().Version.ToString(3);
        foreach (var addOn in new[] { "MockFs.Native", "MockFs.Sqlite" })
        {
            var copy = Real.PathOf(addOn);
            user.Do($"mkdir {copy} && cp {AppContext.BaseDirectory}*.* {copy}");
            user.Do(
                $"LC_ALL=C sed -i 's/{version.Replace(".", "[.]")}/{version[..^1]}x/g' {copy}/{addOn}.dll"
            );
            var start = Run.Of(Run.Does_nothing);
            start.ArgumentList[0] = Path.Join(copy, Path.GetFileName(start.ArgumentList[0]));

            var (exitCode, output) = Run.ToEnd(start);

            exitCode.ShouldBe(1, output);
            output.ShouldContain($"{addOn} {version[..^1]}x");
            output.ShouldContain("Give all MockFs packages the same version");
        }
    }

    private static void WaitForCall()
    {
        using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        var lent = fs.Lend("work");
        Run.Child("mkfifo pipe", "work");
        var reading = BeginBlockedRead("work/pipe");

        var refusal = Should.Throw<RealDiskException>(lent.Dispose);

        refusal.Message.ShouldContain(
            $"30 seconds for a call on '{Path.GetFullPath("work/pipe")}' by thread"
        );
        Run.Child("echo text > pipe && rm pipe", "work");
        reading.Result.ShouldBe("text\n");
        lent.Dispose();
    }

    private static void WaitForLock()
    {
        const int Exclusive = 2;
        using var fs = Mock.Install(new() { ["lock"] = "" });
        using var first = File.OpenHandle("lock");
        using var second = File.OpenHandle("lock");

        Lock((int)second.DangerousGetHandle(), Exclusive).ShouldBe(-1);

        Mock.Refusals.ShouldContain(refusal =>
            refusal.Message.Contains("30 seconds for the lock on")
        );
    }

    /// <summary>Returns when the kernel has the thread waiting for a pipe's other end.</summary>
    private static Task<string> BeginBlockedRead(string pipe)
    {
        var reading = Task.Factory.StartNew(
            () => File.ReadAllText(pipe),
            TaskCreationOptions.LongRunning
        );
        using var disk = Mock.Bypass();
        SpinWait
            .SpinUntil(
                () => Directory.GetDirectories("/proc/self/task").Any(IsAtPipe),
                TimeSpan.FromMinutes(1)
            )
            .ShouldBeTrue();
        return reading;

        static bool IsAtPipe(string thread)
        {
            try
            {
                return File.ReadAllText($"{thread}/wchan") is "wait_for_partner" or "fifo_open";
            }
            catch (IOException)
            {
                return false;
            }
        }
    }

    [DllImport("libc", EntryPoint = "flock")]
    private static extern int Lock(int descriptor, int operation);
}
