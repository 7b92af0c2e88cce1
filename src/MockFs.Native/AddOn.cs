using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MockFs.Children;
using MockFs.Interception;
using MockFs.Routing;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Starts the package, and ends its work as the process does. The core calls the public methods by name.</summary>
internal static class AddOn
{
    /// <summary>Called when the core has patched the framework.</summary>
    public static void Start()
    {
        MockFs.AddOns.SameBuild.Require(typeof(Mock).Assembly, typeof(AddOn).Assembly);
        StartWithCore();
    }

    /// <summary>Called when the core has made the suite's overlay.</summary>
    public static void Serve(Overlay overlay)
    {
        overlay.Scratch = new Scratch(overlay, Places.AtStart);
        AppDomain.CurrentDomain.AssemblyLoad += (_, loaded) => WatchVSTest(loaded.LoadedAssembly);
    }

    /// <summary>Another core may lack what this names, so it must not be compiled before the check.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StartWithCore()
    {
        RefuseMusl();
        Places.Fix();
        Confinement.MakeCell = Cells.Make;
        Loader.Start();
        ProcessEnd.Add(isOrdinary =>
        {
            Clear();
            if (isOrdinary)
            {
                Thunks.TurnOff();
            }
        });
    }

    /// <summary>Only glibc says in time that a thread is ending, and a hook on such a thread would crash the process. See <see cref="EndingThreads"/>.</summary>
    private static void RefuseMusl()
    {
        var isMusl = RuntimeInformation.RuntimeIdentifier.Contains(
            "musl",
            StringComparison.Ordinal
        );
        if (
            OperatingSystem.IsLinux()
            && Thunks.AreSupported
            && (isMusl || !EndingThreads.CanBeSeen)
        )
        {
            throw new PlatformNotSupportedException(
                "MockFs.Native needs glibc, and this Linux has another C library, such as Alpine's musl. "
                    + "Run the tests on a system with glibc, or remove that package and lend children a folder with scope.Lend"
            );
        }
    }

    private static void Clear() => (SuiteDisk.Mount?.HandOver as Scratch)?.Clear();

    /// <summary>VSTest kills its host a tenth of a second after the run, so the clean-up must come before the host says that it is done.</summary>
    private static void WatchVSTest(Assembly assembly)
    {
        const string Communication = "Microsoft.TestPlatform.CommunicationUtilities";
        const string Handler =
            "Microsoft.VisualStudio.TestPlatform.CommunicationUtilities.TestRequestHandler";
        if (
            assembly.GetName().Name is Communication or "Microsoft.TestPlatform.CrossPlatEngine"
            && assembly.GetType(Handler)?.GetMethod("SendExecutionComplete") is { } method
        )
        {
            var prefix = typeof(AddOn).GetMethod(
                nameof(Clear),
                BindingFlags.NonPublic | BindingFlags.Static
            );
            Patcher.PatchMore(() => Patches.Apply(method, new(prefix) { IsOptional = true }));
        }
    }
}
