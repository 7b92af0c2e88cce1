using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using MockFs.Interception;
using MockFs.Routing;

namespace MockFs.Sqlite;

/// <summary>
/// Microsoft.Data.Sqlite pools connections by their string alone, which would hand one test another's database. So each mock
/// gets pools of its own. They are emptied when it ends or is reset, and after its end it has none.
/// </summary>
internal static class Pools
{
    private const BindingFlags Any =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance
        | BindingFlags.DoNotWrapExceptions;

    /// <summary>Each owner's pool groups, by connection string.</summary>
    private static readonly ConditionalWeakTable<
        object,
        ConcurrentDictionary<string, object>
    > Groups = [];

    /// <summary>The groups that this class has made, whose own calls the hooks must let through.</summary>
    private static readonly ConditionalWeakTable<object, object> MadeGroups = [];

    private static MethodInfo getPool = null!,
        clear = null!,
        getText = null!,
        getOptions = null!,
        isNonPooled = null!;

    public static void Start()
    {
        if (
            Type.GetType("Microsoft.Data.Sqlite.SqliteConnectionPoolGroup, Microsoft.Data.Sqlite")
            is not { } group
        )
        {
            // The application does not use it, or uses a version from before pooling.
            return;
        }

        var factory = group.Assembly.GetType(
            "Microsoft.Data.Sqlite.SqliteConnectionFactory",
            throwOnError: true
        )!;
        SharedAssemblies.Add(group.Assembly);
        getPool = Method(group, "GetPool");
        clear = Method(group, "Clear");
        getText = Method(group, "get_ConnectionString");
        getOptions = Method(group, "get_ConnectionOptions");
        isNonPooled = Method(group, "get_IsNonPooled");
        Patches.Apply(getPool, new(Method(typeof(Pools), nameof(GetPool))));
        Patches.Apply(clear, new(Method(typeof(Pools), nameof(ClearOne))));
        Patches.Apply(Method(factory, "ClearPools"), new(Method(typeof(Pools), nameof(ClearAll))));

        // Its timer would keep alive for good the mock in which it happened to start.
        using (
            ExecutionContext.IsFlowSuppressed()
                ? null
                : (IDisposable)ExecutionContext.SuppressFlow()
        )
        {
            RuntimeHelpers.RunClassConstructor(factory.TypeHandle);
        }
    }

    private static MethodInfo Method(Type type, string name) =>
        type.GetMethod(name, Any)
        ?? throw new PlatformNotSupportedException(
            $"Microsoft.Data.Sqlite {type.Assembly.GetName().Version} has no {type.Name}.{name}, which MockFs.Sqlite needs to keep pooled connections apart. Update MockFs.Sqlite"
        );

    private static object? Call(MethodInfo method, object group) =>
        method.Invoke(group, Any, null, null, null);

    private static bool GetPool(object __instance, ref object? __result)
    {
        if (
            AddOn.Owner is not { } owner
            || MadeGroups.TryGetValue(__instance, out _)
            || Call(isNonPooled, __instance) is true
        )
        {
            return true;
        }

        if (owner is Mount { HasEnded: true })
        {
            __result = null;
            return false;
        }

        var group = GroupsOf(owner)
            .GetOrAdd((string)Call(getText, __instance)!, MakeGroup, __instance);
        __result = Call(getPool, group);
        return false;
    }

    private static object MakeGroup(string text, object shared)
    {
        var group = Activator.CreateInstance(
            shared.GetType(),
            Call(getOptions, shared),
            text,
            false
        )!;
        MadeGroups.Add(group, text);
        return group;
    }

    private static ConcurrentDictionary<string, object> GroupsOf(object owner) =>
        Groups.GetValue(owner, static owner =>
        {
            if (owner is Mount mount)
            {
                mount.Releasing += () => Clear(owner);
            }

            return [];
        });

    private static void ClearOne(object __instance)
    {
        if (
            AddOn.Owner is { } owner
            && !MadeGroups.TryGetValue(__instance, out _)
            && GroupsOf(owner).TryGetValue((string)Call(getText, __instance)!, out var own)
        )
        {
            Call(clear, own);
        }
    }

    private static void ClearAll()
    {
        if (AddOn.Owner is { } owner)
        {
            Clear(owner);
        }
    }

    private static void Clear(object owner)
    {
        foreach (var group in GroupsOf(owner).Values)
        {
            Call(clear, group);
        }
    }
}
