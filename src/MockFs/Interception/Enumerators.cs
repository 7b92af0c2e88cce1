using System.Collections;
using System.Collections.Concurrent;
using System.IO.Enumeration;
using System.Reflection;
using System.Runtime.ConstrainedExecution;

namespace MockFs.Interception;

/// <summary>
/// Patches <see cref="FileSystemEnumerator{TResult}"/>, whose generic code calls native entry points itself. The runtime
/// shares one body between all reference types, and gives each value type its own. A patch lasts only on that canonical
/// body, so each new one is patched as its first enumerator is constructed.
/// </summary>
internal static class Enumerators
{
    private static readonly Type Canon = typeof(object).Assembly.GetType(
        "System.__Canon",
        throwOnError: true
    )!;
    private static readonly ConcurrentDictionary<Type, bool> SeenClasses = new();
    private static readonly HashSet<Type> PatchedArguments = [];
    private static List<MethodBase> methods = [];

    public static void Patch(List<MethodBase> openMethods)
    {
        methods = openMethods;
        PatchFor(typeof(string));

        // .NET's own recursive delete lists pairs, in precompiled code that no constructor of ours would see.
        PatchFor(typeof((string, bool)));
        var constructor = typeof(CriticalFinalizerObject).GetConstructors(
            BindingFlags.Instance | BindingFlags.NonPublic
        )[0];
        Patches.Apply(
            constructor,
            new(Prefix: typeof(Enumerators).GetMethod(nameof(BeforeConstruct)))
        );
    }

    /// <summary>Has one more of its methods compiled afresh, for the types so far and for those to come.</summary>
    public static void Add(MethodBase openMethod)
    {
        if (!methods.Contains(openMethod))
        {
            methods = [.. methods, openMethod];
            foreach (var argument in PatchedArguments)
            {
                Apply([openMethod], argument);
            }
        }
    }

    public static void BeforeConstruct(object __instance)
    {
        if (__instance is IEnumerator && !SeenClasses.ContainsKey(__instance.GetType()))
        {
            Inspect(__instance.GetType());
        }
    }

    private static void Inspect(Type constructed)
    {
        for (var type = constructed; type is not null; type = type.BaseType)
        {
            if (
                type.IsGenericType
                && type.GetGenericTypeDefinition() == typeof(FileSystemEnumerator<>)
            )
            {
                Patcher.PatchMore(() => PatchFor(type.GenericTypeArguments[0]));
            }
        }

        // Remembering a type would keep its assembly from being unloaded.
        if (!constructed.IsCollectible)
        {
            SeenClasses[constructed] = true;
        }
    }

    private static void PatchFor(Type argument)
    {
        argument = Canonical(argument);
        if (PatchedArguments.Add(argument))
        {
            Apply(methods, argument);
        }
    }

    private static void Apply(List<MethodBase> openMethods, Type argument)
    {
        var type = typeof(FileSystemEnumerator<>).MakeGenericType(argument);
        var closed = openMethods.ConvertAll(method =>
            MethodBase.GetMethodFromHandle(method.MethodHandle, type.TypeHandle)!
        );
        foreach (var method in closed)
        {
            HarmonyInternals.DisableInlining(method);
        }

        foreach (var method in closed)
        {
            Patches.Apply(method, new(Transpiler: CallSwapper.Transpiler));
        }
    }

    /// <summary>The type argument whose compiled body the runtime uses for this one.</summary>
    private static Type Canonical(Type type) =>
        !type.IsValueType ? Canon
        : type.IsGenericType
            ? type.GetGenericTypeDefinition()
                .MakeGenericType(Array.ConvertAll(type.GenericTypeArguments, Canonical))
        : type;
}
