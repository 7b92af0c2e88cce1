using System.Runtime.Loader;

namespace MockFs.Routing;

/// <summary>The last moment at which MockFs's code runs.</summary>
internal static class ProcessEnd
{
    /// <summary>Runs something after every other exit handler, or when an unhandled exception is about to end the process.</summary>
    /// <param name="atEnd">Is told whether the exit is an ordinary one.</param>
    public static void Add(Action<bool> atEnd)
    {
        // This event comes before any exit handler, so a handler that is added in it runs last.
        AssemblyLoadContext.Default.Unloading += _ =>
            AppDomain.CurrentDomain.ProcessExit += (_, _) => atEnd(true);
        AppDomain.CurrentDomain.UnhandledException += (_, _) => atEnd(false);
    }
}
