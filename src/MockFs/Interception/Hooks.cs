using System.Diagnostics;
using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.Loader;
using Microsoft.Win32.SafeHandles;
using MockFs.Children;
using MockFs.Routing;
using MockFs.Unix;

namespace MockFs.Interception;

/// <summary>
/// The few places where the native call comes too late or tells too little, so that a managed method is wrapped instead.
/// Harmony binds each hook's parameters by name; <c>__0</c> is the first argument, and a hook that returns false replaces the method.
/// </summary>
internal static class Hooks
{
    private const BindingFlags Any =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance
        | BindingFlags.DeclaredOnly;

    /// <summary>The hooks for one assembly's methods, by their tokens.</summary>
    public static Dictionary<int, MethodPatch> For(Assembly assembly)
    {
        var hooks = new Dictionary<int, MethodPatch>();
        var isEleven = Environment.Version.Major >= 11;
        switch (assembly.GetName().Name)
        {
            case "System.Private.CoreLib":
                Add("System.Environment", "GetFolderPathCore", prefix: nameof(GetFolderPath));
                Add(
                    "System.Runtime.Loader.AssemblyLoadContext",
                    "LoadFromAssemblyPath",
                    prefix: nameof(LoadFromAssemblyPath)
                );
                Add("System.Reflection.Assembly", "LoadFile", prefix: nameof(LoadFile));

                Add("System.AppDomain", "add_FirstChanceException", prefix: nameof(AddHandler));
                Add(
                    "System.AppDomain",
                    "remove_FirstChanceException",
                    prefix: nameof(RemoveHandler)
                );
                hooks.Add(
                    typeof(File)
                        .GetMethod(nameof(File.ReadAllText), [typeof(string)])!
                        .MetadataToken,
                    new(Own(nameof(ReadAllText))) { IsOptional = true }
                );
                if (!OperatingSystem.IsWindows())
                {
                    hooks.Add(
                        typeof(File)
                            .GetMethod(nameof(File.WriteAllText), [typeof(string), typeof(string)])!
                            .MetadataToken,
                        new(Own(nameof(WriteAllText))) { IsOptional = true }
                    );
                    Add(typeof(SafeFileHandle).FullName!, "Open", prefix: nameof(Open));

                    // It deletes by path on close. A mock's handle never asks it to, so that path is always a real one.
                    Add(
                        typeof(SafeFileHandle).FullName!,
                        "ReleaseHandle",
                        prefix: nameof(EnterRealDisk),
                        finalizer: nameof(LeaveRealDisk)
                    );
                    Add("Interop", "GetExceptionForIoErrno", postfix: nameof(TranslateError));
                    Add(
                        "System.IO.FileSystem",
                        "ReplaceFile",
                        prefix: nameof(BeforeReplace),
                        postfix: nameof(AfterReplace),
                        finalizer: nameof(EndReplace)
                    );
                }
                else
                {
                    Add(
                        "System.IO.Win32Marshal",
                        "GetExceptionForWin32Error",
                        postfix: nameof(TranslateError)
                    );
                }

                if (isEleven && !OperatingSystem.IsWindows())
                {
                    // Named mutexes are shared with other processes. All their files are opened from this directory's handle.
                    Add(
                        "System.IO.SharedMemoryHelpers",
                        "OpenSharedFilesSystemDirectory",
                        prefix: nameof(EnterRealDisk),
                        finalizer: nameof(LeaveRealDisk)
                    );
                    Add(
                        "System.IO.SharedMemoryHelpers",
                        "InitalizeUserSpecificSharedFilesPath",
                        prefix: nameof(EnterRealDisk),
                        finalizer: nameof(LeaveRealDisk)
                    );
                }

                break;
            case "System.Diagnostics.Process":
                hooks.Add(
                    assembly
                        .GetType("System.Diagnostics.Process")!
                        .GetMethod("Start", Type.EmptyTypes)!
                        .MetadataToken,
                    new(Own(nameof(StartProcess)), Own(nameof(AfterStart)), Own(nameof(EndStart)))
                );
                if (isEleven)
                {
                    Add(
                        "Microsoft.Win32.SafeHandles.SafeProcessHandle",
                        "Start",
                        prefix: nameof(StartProcessHandle),
                        postfix: nameof(AfterStartHandle),
                        finalizer: nameof(EndStart)
                    );
                    Add(
                        OperatingSystem.IsWindows()
                            ? "System.Runtime.InteropServices.WindowsProcessStartArguments"
                            : "System.Runtime.InteropServices.UnixProcessStartArguments",
                        "Start",
                        prefix: nameof(StartWithCallback),
                        finalizer: nameof(EndStart)
                    );
                }

                break;
            case "System.IO.FileSystem.Watcher" when OperatingSystem.IsLinux() && isEleven:
                Add(
                    "System.IO.FileSystemWatcher+INotify+Watcher",
                    "Start",
                    prefix: nameof(SetSharedWatcherAside),
                    finalizer: nameof(RestoreSharedWatcher)
                );
                Add(
                    "System.IO.FileSystemWatcher",
                    "Restart",
                    prefix: nameof(BeginRestart),
                    finalizer: nameof(EndRestart)
                );
                break;
            case "System.IO.FileSystem.Watcher" when OperatingSystem.IsMacOS():
                Add(
                    "System.IO.FileSystemWatcher",
                    "StartRaisingEvents",
                    prefix: nameof(StartMacWatcher)
                );
                break;
        }

        return hooks;

        void Add(
            string type,
            string name,
            string? prefix = null,
            string? postfix = null,
            string? finalizer = null
        ) =>
            hooks.Add(
                Widest(assembly.GetType(type), name).MetadataToken,
                new(Own(prefix), Own(postfix), Own(finalizer))
            );
    }

    /// <summary>The method with which a test framework attaches a file by its path, and its hook. The framework then checks the path on the disk.</summary>
    public static (MethodBase Method, MethodPatch Patch)? ForAttachments(
        Assembly assembly,
        string name
    )
    {
        var method = name switch
        {
            "nunit.framework" => assembly
                .GetType("NUnit.Framework.TestContext")
                ?.GetMethod("AddTestAttachment", [typeof(string), typeof(string)]),
            "MSTestAdapter.PlatformServices"
            or "Microsoft.VisualStudio.TestPlatform.MSTestAdapter.PlatformServices" => assembly
                .GetType(
                    "Microsoft.VisualStudio.TestPlatform.MSTestAdapter.PlatformServices.TestContextImplementation"
                )
                ?.GetMethod("AddResultFile", [typeof(string)]),
            _ => null,
        };
        return method is null
            ? null
            : (
                method,
                new(Own(nameof(Attach)), null, Own(nameof(LeaveRealDisk))) { IsOptional = true }
            );
    }

    /// <summary>The overload that the others call.</summary>
    private static MethodBase Widest(Type? type, string name)
    {
        MethodBase? widest = null;
        foreach (MethodBase method in type?.GetMember(name, MemberTypes.Method, Any) ?? [])
        {
            widest =
                widest?.GetParameters().Length > method.GetParameters().Length ? widest : method;
        }

        return widest
            ?? throw new PlatformNotSupportedException(
                $"{Patcher.Runtime} has no method {type?.Name}.{name} to patch"
            );
    }

    private static MethodInfo? Own(string? name) =>
        name is null ? null : typeof(Hooks).GetMethod(name, Any);

    // Harmony gives all of one class's hooks on a method the same state, so each method here has at most one pair.
    private static void EnterRealDisk(out RealDisk __state) => __state = RealDisk.Enter();

    private static void LeaveRealDisk(RealDisk __state) => __state.Restore();

    private static void AddHandler(ref EventHandler<FirstChanceExceptionEventArgs>? __0) =>
        __0 = FirstChanceHandlers.Add(__0);

    private static void RemoveHandler(ref EventHandler<FirstChanceExceptionEventArgs>? __0) =>
        __0 = FirstChanceHandlers.Remove(__0);

    private static void Attach(ref string? __0, out RealDisk __state)
    {
        __state = default;
        __0 = Attachments.ToReal(__0);
        __state = RealDisk.Enter();
    }

    private static void StartProcess(object __instance, out IDisposable? __state) =>
        __state = ChildProcess.Prepare(((Process)__instance).StartInfo).EnterRealDisk();

    private static void StartProcessHandle(object __0, out IDisposable? __state) =>
        __state = ChildProcess.Prepare((ProcessStartInfo)__0).EnterRealDisk();

    /// <summary>The callback is the user's code, so it must stay in its mock.</summary>
    private static void StartWithCallback(object __0, out IDisposable? __state) =>
        __state = __0 is ProcessStartInfo start ? ChildProcess.Prepare(start) : null;

    private static void AfterStart(object __instance, bool __result, IDisposable? __state) =>
        ((ChildProcess)__state!).NoteStarted(() => __result ? ((Process)__instance).Id : null);

    private static void AfterStartHandle(object? __result, IDisposable? __state) =>
        ((ChildProcess)__state!).NoteStarted(() =>
            __result?.GetType().GetProperty("ProcessId")?.GetValue(__result) as int?
        );

    private static void EndStart(IDisposable? __state) => __state?.Dispose();

    private static void Open(string __0, FileMode mode, FileShare share, ref FileOptions options) =>
        PendingOpen.Announce(__0, mode, share, ref options);

    private static void TranslateError(string? __1, ref Exception __result) =>
        __result = ForeignErrors.Translate(__result, __1);

    private static void BeforeReplace(string __0, string __1, bool __3, out Action? __state)
    {
        UntouchedFiles.NeedsExactMiss = true;
        __state = WindowsErrors.BeforeReplace(__0, __1, __3);
    }

    private static void AfterReplace(Action? __state) => __state?.Invoke();

    private static void EndReplace() => UntouchedFiles.NeedsExactMiss = false;

    private static void SetSharedWatcherAside(object __instance, out SharedWatcher? __state) =>
        __state = SharedWatcher.SetAside(__instance);

    private static void RestoreSharedWatcher(SharedWatcher? __state) => __state?.Restore();

    private static void BeginRestart(out WatcherRestart? __state) =>
        __state = WatcherRestart.Begin();

    private static void EndRestart(WatcherRestart? __state) => __state?.End();

    private static bool StartMacWatcher(object __instance) =>
        !MacWatcher.TryStart((FileSystemWatcher)__instance);

    private static bool GetFolderPath(
        Environment.SpecialFolder __0,
        Environment.SpecialFolderOption __1,
        ref string? __result
    ) =>
        (__result = Router.Active is { } mount ? KnownFolders.GetPath(mount, __0, __1) : null)
            is null;

    private static bool LoadFromAssemblyPath(
        AssemblyLoadContext __instance,
        ref string? __0,
        ref Assembly? __result
    )
    {
        __result = Router.Active is null ? null : Assemblies.Load(__instance, __0);
        __0 = Assemblies.ToHost(__0);
        __result ??= SharedAssemblies.Find(__instance, __0);
        return __result is null;
    }

    private static bool ReadAllText(string? __0, ref string? __result) =>
        (__result = Shortcuts.ReadAllText(__0)) is null;

    private static bool WriteAllText(string? __0, string? __1) =>
        !Shortcuts.TryWriteAllText(__0, __1);

    private static bool LoadFile(ref string? __0, ref Assembly? __result)
    {
        __result = Router.Active is null ? null : Assemblies.LoadFile(__0);
        __0 = Assemblies.ToHost(__0);
        return __result is null;
    }
}
