using System.Reflection;
using System.Runtime.CompilerServices;
using HarmonyLib;
using MockFs.Config;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;

namespace MockFs.Interception;

/// <summary>
/// A second thread that shortens start-up, most of which is the JIT's time. It plans the patches while Harmony
/// starts, and then compiles code that the main thread is about to need. It runs none of that code, so a name that
/// is missing from a list here, or is not needed, costs only time.
/// </summary>
internal sealed class StartupThread : IDisposable
{
    private readonly TaskCompletionSource<AssemblyPatch[]> plans = new();
    private readonly ManualResetEventSlim mayCompileOwnCode = new();
    private readonly Thread thread;
    private volatile bool isStopped;

    public StartupThread(Func<AssemblyPatch[]> plan)
    {
        thread = new Thread(() => Run(plan)) { IsBackground = true, Name = "MockFs start-up" };
        thread.Start();
    }

    /// <summary>The classes of Harmony whose methods the first patch spends most time compiling.</summary>
    public static string[] HarmonyTypes =>
        [
            "HarmonyLib.MethodCreator",
            "HarmonyLib.MethodCreatorTools",
            "HarmonyLib.MethodBodyReader",
            "MonoMod.Utils._DMDEmit",
            "MonoMod.Core.Utils.BytePattern",
            "MonoMod.Core.Utils.BytePatternCollection",
            "HarmonyLib.CodeTranspiler",
            "HarmonyLib.MethodCreatorConfig",
            "HarmonyLib.PatchSorter",
            "HarmonyLib.HarmonySharedState",
            "HarmonyLib.MethodCopier",
        ];

    /// <summary>The classes that the first mock spends most time compiling.</summary>
    private static Type[] OwnTypes =>
        [
            typeof(Volume),
            typeof(Resolver),
            typeof(TreeBuilder),
            typeof(Content),
            typeof(DirectoryNode),
            typeof(EntryTable),
            typeof(Node),
            typeof(Entry),
            typeof(Traits),
            typeof(Syntax),
            typeof(VolumeSettings),
            typeof(Blueprint),
            typeof(MetadataChange),
            typeof(OpenFile),
            typeof(OpenRequest),
            typeof(HandleSet),
            typeof(Extent),
            typeof(ExtentList),
            typeof(PosixRules),
            typeof(Call),
            typeof(NameComparer),
            typeof(Flow),
            typeof(Mount),
            typeof(Router),
            typeof(KnownFolders),
            typeof(SystemPlaces),
            typeof(ToolFiles),
            typeof(Handles),
            typeof(DiskAccess),
            .. OperatingSystem.IsWindows()
                ? Type.EmptyTypes
                : [typeof(OpenCalls), typeof(Listing), typeof(PendingOpen), typeof(MockPath)],
        ];

    /// <summary>Waits for the plans, and throws what planning threw.</summary>
    public AssemblyPatch[] WaitForPlans() => plans.Task.GetAwaiter().GetResult();

    /// <summary>
    /// Lets the thread go on to MockFs's own code. Call it only after <see cref="AssemblyPatch.StopInlining"/>, or that code
    /// could keep a copy of a method that is about to be patched.
    /// </summary>
    public void CompileOwnCode() => mayCompileOwnCode.Set();

    /// <summary>Ends the thread, after the method that it is compiling.</summary>
    public void Dispose()
    {
        isStopped = true;
        mayCompileOwnCode.Set();
        thread.Join();
        mayCompileOwnCode.Dispose();
    }

    private void Run(Func<AssemblyPatch[]> plan)
    {
        try
        {
            plans.SetResult(plan());
            if (Environment.ProcessorCount > 1)
            {
                CompileAhead();
            }
        }
        catch (Exception exception)
        {
            // Once the plans are made, a failure only means that the main thread compiles the rest.
            plans.TrySetException(exception);
        }
    }

    private void CompileAhead()
    {
        foreach (var name in HarmonyTypes)
        {
            Compile(typeof(Harmony).Assembly.GetType(name));
        }

        mayCompileOwnCode.Wait();
        foreach (var type in OwnTypes)
        {
            Compile(type);
        }
    }

    private void Compile(Type? type)
    {
        foreach (var member in type?.GetMembers(Members.Declared) ?? [])
        {
            if (isStopped)
            {
                return;
            }

            if (member is MethodBase method && IsWorthCompiling(method))
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
        }
    }

    private static bool IsWorthCompiling(MethodBase method)
    {
        if (method.IsAbstract || method.ContainsGenericParameters)
        {
            return false;
        }

        // Without tiering, callers inline the accessors that the C# compiler wrote.
        return Platform.IsTiered || !method.IsDefined(typeof(CompilerGeneratedAttribute));
    }
}
