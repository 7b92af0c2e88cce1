using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HarmonyLib;
using MockFs.OnDisk;

namespace MockFs.Interception;

/// <summary>
/// All that MockFs uses of Harmony's private parts, and of the MonoMod inside it. Every name is checked, so that a version
/// of Harmony that lacks one fails clearly.
/// </summary>
internal static class HarmonyInternals
{
    private const BindingFlags Any =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance
        | BindingFlags.DoNotWrapExceptions;

    private static Func<MethodBase, bool>? disableInlining;
    private static Func<MethodBase, PatchInfo, MethodInfo>? emit;

    /// <summary>What Harmony holds while it patches.</summary>
    public static object Gate => field ??= Field(typeof(PatchProcessor), "locker").GetValue(null)!;

    /// <summary>The one method through which Harmony re-emits another, whoever asked and whether to patch or unpatch.</summary>
    public static MethodInfo Emitter =>
        Method(TypeNamed("HarmonyLib.PatchFunctions"), "UpdateWrapper");

    private static Type Triple => TypeNamed("MonoMod.Core.Platforms.PlatformTriple");

    /// <summary>Starts MonoMod, unless someone else has. It hooks the JIT only if methods can be compiled again.</summary>
    public static void Start()
    {
        if (Field(Triple, "lazyCurrent").GetValue(null) is null)
        {
            var system = Call(Triple, "CreateCurrentSystem")!;
            var architecture = Call(Triple, "CreateCurrentArchitecture", system)!;
            var triple = RuntimeHelpers.GetUninitializedObject(Triple);
            Fill(triple, system, architecture);

            // On Apple's processors the helper also writes the patches.
            if ((Platform.IsTiered || OperatingSystem.IsMacOS()) && !OperatingSystem.IsWindows())
            {
                LoadHelper(system, architecture);
            }

            if (Platform.IsTiered)
            {
                triple = Activator.CreateInstance(
                    Triple,
                    Any & ~BindingFlags.Static,
                    null,
                    [architecture, system, Get(triple, "Runtime")],
                    null
                )!;
            }

            Call(Triple, "SetPlatformTriple", triple);
        }

        disableInlining = Method(Triple, "TryDisableInlining")
            .CreateDelegate<Func<MethodBase, bool>>(Call(Triple, "get_Current"));
        emit = Emitter.CreateDelegate<Func<MethodBase, PatchInfo, MethodInfo>>();
    }

    /// <summary>Keeps the JIT from copying a method's old code into whatever it compiles from now on.</summary>
    public static void DisableInlining(MethodBase method) => disableInlining!(method);

    /// <summary>Re-emits a method, without entering it in the list of patches that all users of Harmony share.</summary>
    public static void Emit(MethodBase method, PatchInfo patches) => emit!(method, patches);

    /// <summary>Does what the triple's constructor does, but for initialising the runtime object, which would hook the JIT.</summary>
    private static void Fill(object triple, object system, object architecture)
    {
        RefuseUnknownFields();
        var version = new Version(Math.Min(Environment.Version.Major, Platform.NewestHooked), 0);
        var runtime = Call(
            TypeNamed("MonoMod.Core.Platforms.Runtimes.CoreBaseRuntime"),
            "CreateForVersion",
            version,
            system,
            architecture
        )!;

        // MonoMod's own way to compile a method calls a member that .NET 11 lacks. Without it, it uses PrepareMethod.
        var features = Get(runtime, "Features");
        features = Without(features, "CompileMethodHook");
        if (Environment.Version.Major > Platform.NewestHooked)
        {
            features = Without(features, "RequiresCustomMethodCompile");
        }

        Set("System", system);
        Set("Architecture", architecture);
        Set("Runtime", runtime);
        Set("Abi", Get(runtime, "Abi"));
        Set(
            "SupportedFeatures",
            Activator.CreateInstance(
                TypeNamed("MonoMod.Core.Platforms.FeatureFlags"),
                Get(architecture, "Features"),
                Get(system, "Features"),
                features
            )!
        );
        Method(Triple, "InitIfNeeded").Invoke(triple, [architecture]);
        Method(Triple, "InitIfNeeded").Invoke(triple, [system]);

        void Set(string property, object value) =>
            Field(Triple, $"<{property}>k__BackingField").SetValue(triple, value);
    }

    /// <summary>A later version of Harmony may have a field that <see cref="Fill"/> would leave empty.</summary>
    private static void RefuseUnknownFields()
    {
        // The five that it sets, and a cache that starts empty.
        const int Known = 6;
        if (Triple.GetFields(Any & ~BindingFlags.Static).Length != Known)
        {
            throw Unsuitable("is not built as MockFs expects");
        }
    }

    /// <summary>
    /// MonoMod would write its native helper to <c>/tmp</c>, which may be hardened, and then close the descriptor twice, which
    /// can close another thread's file. So MockFs writes it, and tries the temp directory first.
    /// </summary>
    private static void LoadHelper(object system, object architecture)
    {
        var isMac = system.GetType().Name == "MacOSSystem";
        var isArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;
        var processor = isArm ? "arm64" : "x86_64";
        var name = isMac ? $"exhelper_macos_{processor}.dylib" : $"exhelper_linux_{processor}.so";
        var helper = TypeNamed(
            $"MonoMod.Core.Platforms.Systems.{(isMac && isArm ? "MacOSSystem+JitMemcpyHelper" : "PosixExceptionHelper")}"
        );
        var chosen = Environment.GetEnvironmentVariable("MONOMOD_HelperDropPath");
        string[] places = chosen is { Length: > 0 }
            ? [OwnFiles.MakeFolders(chosen)]
            : [Path.TrimEndingDirectorySeparator(Path.GetTempPath()), "/tmp"];
        Exception? failure = null;
        foreach (var place in places)
        {
            var path = Path.Join(place, $"mockfs-helper-{Guid.NewGuid():N}");
            try
            {
                using var resource = typeof(Harmony).Assembly.GetManifestResourceStream(name)
                    ?? throw Missing(name);
                OwnFiles.UseOnce(resource, path, () =>
                    Field(system.GetType(), "lazyNativeExceptionHelper")
                        .SetValue(system, Call(helper, "CreateHelper", architecture, path, false))
                );
                return;
            }
            catch (Exception exception)
                when (exception
                        is IOException
                            or UnauthorizedAccessException
                            or DllNotFoundException
                )
            {
                failure ??= exception;
            }
        }

        throw new PlatformNotSupportedException(
            $"Harmony must write a native helper and load it, and cannot in '{string.Join("' or '", places.Distinct())}'. "
                + "Set TMPDIR to a folder that is writable and not mounted noexec",
            failure
        );
    }

    private static object Without(object flags, string name) =>
        Enum.TryParse(flags.GetType(), name, out var flag)
            ? Enum.ToObject(flags.GetType(), (int)flags & ~(int)flag)
            : throw Missing(name);

    private static object Get(object owner, string property) =>
        Method(owner.GetType(), $"get_{property}").Invoke(owner, Any, null, null, null)!;

    private static object? Call(Type type, string method, params object?[] arguments) =>
        Method(type, method).Invoke(null, Any, null, arguments, null);

    private static Type TypeNamed(string name) =>
        typeof(Harmony).Assembly.GetType(name) ?? throw Missing(name);

    private static MethodInfo Method(Type type, string name) =>
        type.GetMethod(name, Any) ?? throw Missing($"{type.Name}.{name}");

    private static FieldInfo Field(Type type, string name) =>
        type.GetField(name, Any) ?? throw Missing($"{type.Name}.{name}");

    private static PlatformNotSupportedException Missing(string name) =>
        Unsuitable($"has no '{name}'");

    private static PlatformNotSupportedException Unsuitable(string how) =>
        new(
            $"Harmony {typeof(Harmony).Assembly.GetName().Version} {how}. Use the version of Lib.Harmony that MockFs depends on, or update MockFs"
        );
}
