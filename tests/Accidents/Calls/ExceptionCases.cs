using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Accidents;

/// <summary>What the user's code does about an exception stays off the disk, and a refusal ends no process that could go on.</summary>
internal static class ExceptionCases
{
    [Case("Real")]
    public static void A_filter_logs_a_lazy_read_that_failed()
    {
        using var fs = InstallWithAFolderThatIsGone();

        Catch(() => Directory.GetFiles("gone"));

        ExpectLogOnlyIn(fs);
    }

    [Case("Real")]
    public static void A_filter_logs_what_failed_in_a_bypass()
    {
        using var fs = Mock.Install();

        Catch(() => Mock.Bypass(() => File.ReadAllBytes("missing")));

        ExpectLogOnlyIn(fs);
    }

    [Case("Real")]
    public static void A_first_chance_handler_logs_a_lazy_read_that_failed()
    {
        using var fs = InstallWithAFolderThatIsGone();
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => Log(thrown.Exception);

        Should.Throw<IOException>(() => Directory.GetFiles("gone"));

        ExpectLogOnlyIn(fs);
    }

    [Case("Guarded")]
    public static void A_timer_expects_only_IOException()
    {
        using var done = new SemaphoreSlim(0);
        using var timer = new Timer(_ => SaveOrGiveUp(done), null, 0, Timeout.Infinite);

        ExpectRecordedRefusal(done);
    }

    [Case("Guarded")]
    public static void A_thread_expects_only_IOException()
    {
        using var done = new SemaphoreSlim(0);
        new Thread(() => SaveOrGiveUp(done)).Start();

        ExpectRecordedRefusal(done);
    }

    [Case("Guarded")]
    public static void An_async_void_handler_expects_only_IOException()
    {
        using var done = new SemaphoreSlim(0);
        SaveLater();

        ExpectRecordedRefusal(done);

        async void SaveLater()
        {
            await Task.Yield();
            try
            {
                await File.WriteAllTextAsync(Real.PathOf("saved"), "");
            }
            catch (IOException)
            {
                done.Release();
            }
        }
    }

    [Case("Guarded")]
    public static void A_thread_passes_on_what_it_does_not_expect()
    {
        using var done = new SemaphoreSlim(0);
        new Thread(() =>
        {
            try
            {
                SaveOrGiveUp(done);
            }
            catch (Exception exception)
            {
                ExceptionDispatchInfo.Throw(exception);
            }
        }).Start();

        ExpectRecordedRefusal(done);
    }

    [Case("Guarded")]
    public static void A_method_is_only_called_Finalize()
    {
        Should.Throw<RealDiskException>(() => Finalize(Real.PathOf("saved")));

        Real.Has("saved").ShouldBeFalse();
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static void Finalize(string path) => File.WriteAllText(path, "");

    private static void SaveOrGiveUp(SemaphoreSlim done)
    {
        try
        {
            File.WriteAllText(Real.PathOf("saved"), "");
        }
        catch (IOException)
        {
            done.Release();
        }
    }

    private static void ExpectRecordedRefusal(SemaphoreSlim done)
    {
        done.Wait(TimeSpan.FromMinutes(1)).ShouldBeTrue();
        Mock.Refusals.ShouldHaveSingleItem().Path.ShouldBe(Real.PathOf("saved"));
        Real.Has("saved").ShouldBeFalse();
    }

    private static MockScope InstallWithAFolderThatIsGone()
    {
        var folder = Path.GetDirectoryName(Real.Write("fixtures/file"));
        var fs = Mock.Install(new() { ["gone"] = Mock.Load(folder) });
        Mock.Bypass(() => Directory.Delete(folder, recursive: true));
        return fs;
    }

    private static void Catch(Action action)
    {
        try
        {
            action();
        }
        catch (IOException exception) when (Log(exception))
        {
            // The filter has dealt with it.
        }
    }

    private static bool Log(Exception exception)
    {
        File.AppendAllText(Real.PathOf("log"), exception.Message);
        return true;
    }

    private static void ExpectLogOnlyIn(MockScope fs)
    {
        Real.Has("log").ShouldBeFalse();
        fs["log"].ShouldNotBeEmpty();
    }
}
