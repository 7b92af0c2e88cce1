using System.ComponentModel;
using System.Diagnostics;

namespace Accidents;

/// <summary>A child is not started in a world other than the one that the test has made for it.</summary>
internal static class ChildCases
{
    [Case("Overlay")]
    public static void A_stub_is_first_on_the_PATH()
    {
        var victim = Real.Write("victim");
        var path = $"{MakeStub()}:{Environment.GetEnvironmentVariable("PATH")}";
        var shell = new ProcessStartInfo("sh", ["-c", $"rm {victim}"])
        {
            Environment = { ["PATH"] = path },
        };

        Should.Throw<RealDiskException>(() => Real.Run(shell)).Message.ShouldContain("PATH");
        Environment.SetEnvironmentVariable("PATH", path);
        Should
            .Throw<RealDiskException>(() => Real.Run(new("rm", [victim])))
            .Message.ShouldContain("PATH");

        Real.Has("victim").ShouldBeTrue();
    }

    [Case("Overlay")]
    public static void A_child_is_given_a_home_that_only_memory_has()
    {
        var home = Directory.CreateTempSubdirectory().FullName;
        var start = new ProcessStartInfo("sh", ["-c", "mkdir -p ~/made"])
        {
            Environment = { ["HOME"] = home },
        };

        Should
            .Throw<RealDiskException>(() => Real.Run(start))
            .Message.ShouldContain("its variable HOME");

        Mock.Bypass(() => Directory.Exists(home)).ShouldBeFalse();
    }

    [Case("Overlay")]
    public static void Another_tests_variable_stops_no_child()
    {
        var settings = Directory.CreateTempSubdirectory().FullName;
        Environment.SetEnvironmentVariable("ACME_SETTINGS", settings);

        Real.Run(new("true"));

        Mock.Bypass(() => Directory.Exists(settings)).ShouldBeFalse();
        Environment.SetEnvironmentVariable("HOME", settings);
        Should.Throw<RealDiskException>(() => Real.Run(new("true")));
    }

    [Case("Overlay")]
    public static void A_thread_expects_only_that_a_child_cannot_start()
    {
        var stub = Path.Join(MakeStub(), "rm");
        Win32Exception failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                Process.Start(stub).Dispose();
            }
            catch (Win32Exception exception)
            {
                failure = exception;
            }
        });

        thread.Start();
        thread.Join();

        failure.Message.ShouldBe(Mock.Refusals.ShouldHaveSingleItem().Message);
    }

    [Case("Overlay", "Guarded", "Real")]
    public static void A_child_starts_in_the_current_directory_of_a_tests_overlay()
    {
        Real.Write("here.tmp");
        Real.Write("there/there.tmp");
        using var fs = Mock.Install(options: new() { Overlay = true });
        Directory.SetCurrentDirectory("there");

        Real.Run(new("sh", ["-c", "rm -f *.tmp"]));

        (Real.Has("here.tmp"), Real.Has("there/there.tmp")).ShouldBe((true, false));
    }

    [Case("Overlay", "Guarded")]
    public static void A_child_does_not_start_in_a_mocks_directory_that_has_a_real_namesake()
    {
        Real.Write("here.tmp");
        Real.Write("there/there.tmp");
        using var fs = Mock.Install(options: new() { CurrentDirectory = Real.PathOf("there") });

        Should.Throw<RealDiskException>(() => Real.Run(new("sh", ["-c", "rm -f *.tmp"])));

        (Real.Has("here.tmp"), Real.Has("there/there.tmp")).ShouldBe((true, true));
    }

    private static string MakeStub()
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        var stub = Path.Join(folder, "rm");
        File.WriteAllText(stub, "#!/bin/sh\n");
        File.SetUnixFileMode(stub, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return folder;
    }
}
