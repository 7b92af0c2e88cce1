using System.Reflection;
using System.Runtime.Loader;
using MockFs.Interception;
using MockFs.Routing;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Starts the package, and ends its work as the process does. The core calls the public methods by name.</summary>
internal static class AddOn
{
    private static volatile Scratch? scratch;

    /// <summary>Called when the core has patched the framework.</summary>
    public static void Start()
    {
        NoteFile.ClearAfterOthers(KnownFolders.Temp);
        Loader.Start();

        // This comes before any exit handler. A handler that is added then runs last, when no other needs the files.
        AssemblyLoadContext.Default.Unloading += _ =>
            AppDomain.CurrentDomain.ProcessExit += (_, _) =>
            {
                Clear();
                Thunks.TurnOff();
            };
        AppDomain.CurrentDomain.UnhandledException += (_, _) => Clear();
    }

    /// <summary>Called when the core has made the suite's overlay.</summary>
    public static void Serve(Overlay overlay)
    {
        var places = new Places(
            KnownFolders.Temp,
            [AppContext.BaseDirectory, overlay.Mount.Volume.StartPath]
        );
        scratch = new Scratch(overlay, places);
        overlay.Scratch = scratch;
        AppDomain.CurrentDomain.AssemblyLoad += (_, loaded) => WatchVSTest(loaded.LoadedAssembly);
    }

    private static void Clear() => scratch?.Clear();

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
