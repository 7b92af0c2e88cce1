using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Reflection;
using System.Resources;
using System.Runtime.InteropServices;
using System.Security.Cryptography.X509Certificates;

namespace MockFs.Probe;

/// <summary>Uses one of the runtime's own files for the first time in the process, since it caches a failure for good.</summary>
internal static class FirstUse
{
    public static string Run(string tool, string where)
    {
        if (where == "disk")
        {
            return Use(tool);
        }

        using var fs = Mock.Install(
            options: new()
            {
                ProcessWide = where == "process-wide",
                CurrentDirectory = AppContext.BaseDirectory,
            }
        );
        Task<string> use;
        using (where == "process-wide" ? ExecutionContext.SuppressFlow() : (IDisposable)null)
        {
            use = Task.Run(() =>
            {
                var answer = Use(tool);
                Directory.GetFileSystemEntries(".").ShouldBeEmpty();
                File.Exists(typeof(FirstUse).Assembly.Location).ShouldBeFalse();
                return answer;
            });
        }

        return use.GetAwaiter().GetResult();
    }

    private static string Use(string tool) =>
        tool switch
        {
            "time-zones" =>
                $"{TimeZoneInfo.GetSystemTimeZones().Count > 1} {TimeZoneInfo.GetSystemTimeZones().Count} {TimeZoneInfo.Local.Id}",
            "stack-trace" => Catch(() => throw new InvalidOperationException())
                .StackTrace.Split('\n')[0],
            "shouldly" => Catch(() => tool.Length.ShouldBe(0)).Message,
            "assembly" => Assembly.LoadFrom(Beside("DiffEngine.dll")).Location
                + Assembly.LoadFile(Beside("EmptyFiles.dll")).Location
                + AssemblyName.GetAssemblyName(Beside("Shouldly.dll")),
            "version" => FileVersionInfo.GetVersionInfo(Beside("Shouldly.dll")).FileVersion,
            "satellite" => new ResourceManager(
                "MockFs.Probe.Greeting",
                typeof(FirstUse).Assembly
            ).GetString("Text", CultureInfo.GetCultureInfo("fr")),
            "process" => Process
                .Start(
                    new ProcessStartInfo(
                        OperatingSystem.IsWindows() ? "cmd" : "sh",
                        OperatingSystem.IsWindows() ? "/c echo child" : "-c \"echo child\""
                    )
                    {
                        RedirectStandardOutput = true,
                    }
                )
                .StandardOutput.ReadToEnd(),
            "process-info" =>
                $"{Process.GetCurrentProcess().Threads.Count > 0} {Process.GetCurrentProcess().ProcessName} {RuntimeInformation.OSDescription}",
            "kernel" => UseKernelFiles(),
            "certificates" => CountRoots(),
            "folders" => string.Join(
                '|',
                Enum.GetValues<Environment.SpecialFolder>().Select(Environment.GetFolderPath)
            ),
            "localhost" => Dns.GetHostAddresses("localhost").Any(IPAddress.IsLoopback).ToString(),
            "mutex" => UseNamedMutex(),
            "console" => UseConsole(),
            _ => throw new ArgumentException($"There is no tool '{tool}'.", nameof(tool)),
        };

    private static string Beside(string name) => Path.Join(AppContext.BaseDirectory, name);

    private static Exception Catch(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception exception)
        {
            return exception;
        }
    }

    private static string UseKernelFiles()
    {
        File.WriteAllText(OperatingSystem.IsWindows() ? "NUL" : "/dev/null", "gone");
        return OperatingSystem.IsLinux()
            ? $"written {File.ReadAllText("/proc/version")} {Directory.Exists("/sys/kernel")}"
            : "written";
    }

    private static string UseNamedMutex()
    {
        var name = $"mockfs-{Guid.NewGuid():N}";
        using var mutex = new Mutex(initiallyOwned: true, name);
        var isShared = Mock.Bypass(() =>
            Mutex.TryOpenExisting(name, out var same) && same.WaitOne(0)
        );
        return $"shared: {isShared}, in the mock: {Mock.Current?.Changes().Count ?? 0}";
    }

    private static string CountRoots()
    {
        using var store = new X509Store(
            StoreName.Root,
            StoreLocation.LocalMachine,
            OpenFlags.ReadOnly
        );
        return $"roots: {store.Certificates.Count}";
    }

    private static string UseConsole()
    {
        Console.Write("out ");
        Console.OpenStandardOutput().Write("stream "u8);
        return Console.In.ReadToEnd() + Console.IsOutputRedirected;
    }
}
