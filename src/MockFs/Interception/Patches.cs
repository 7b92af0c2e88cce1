using System.Reflection;
using HarmonyLib;

namespace MockFs.Interception;

/// <summary>What to do to one method.</summary>
internal sealed record MethodPatch(
    MethodInfo? Prefix = null,
    MethodInfo? Postfix = null,
    MethodInfo? Finalizer = null,
    MethodInfo? Transpiler = null
)
{
    /// <summary>Whether the mock still holds without it.</summary>
    public bool IsOptional { get; init; }
}

/// <summary>
/// MockFs's patches, among those of Harmony's other users. They are kept out of Harmony's shared list, where any
/// <c>UnpatchAll</c> would find them, and are added whenever someone else has one of the same methods re-emitted. Guarded by
/// <see cref="HarmonyInternals.Gate"/>.
/// </summary>
internal static class Patches
{
    private const string Owner = "MockFs";

    private static readonly Dictionary<MethodBase, MethodPatch> Own = [];

    /// <summary>The methods that hold both our patch and those of the shared list.</summary>
    private static readonly HashSet<MethodBase> Joined = [];

    public static void Apply(MethodBase method, MethodPatch patch)
    {
        Own[method] = patch;
        try
        {
            HarmonyInternals.Emit(method, With(new(), patch));
        }
        catch (Exception exception)
        {
            Own.Remove(method);
            throw new PlatformNotSupportedException(
                $"{method.DeclaringType}.{method.Name} could not be patched on {Patcher.Runtime}: {exception.GetBaseException().Message}",
                exception
            );
        }
    }

    /// <summary>Adds hooks to a method that may have a patch already, and keeps those of Harmony's other users.</summary>
    public static void Extend(MethodBase method, MethodPatch patch)
    {
        if (Own.TryGetValue(method, out var earlier))
        {
            patch = patch with
            {
                Prefix = patch.Prefix ?? earlier.Prefix,
                Postfix = patch.Postfix ?? earlier.Postfix,
                Finalizer = patch.Finalizer ?? earlier.Finalizer,
            };
        }

        Apply(method, patch);
        if (Harmony.GetPatchInfo(method) is not null)
        {
            new Harmony(Owner).Patch(method);
        }
    }

    /// <summary>Replaces a method's precompiled code, which holds a copy of another, unless that has been done.</summary>
    public static void EnsureCompiled(MethodBase method)
    {
        if (!Own.ContainsKey(method))
        {
            Extend(method, new(Transpiler: CallSwapper.Transpiler) { IsOptional = true });
        }
    }

    /// <summary>From now on, whoever re-emits one of our methods through this copy of Harmony keeps our patch.</summary>
    public static void Guard() =>
        Apply(HarmonyInternals.Emitter, new(Prefix: typeof(Patches).GetMethod(nameof(BeforeEmit))));

    /// <summary>
    /// Call once, when the framework is patched. What others patched earlier is re-emitted, since we may have replaced it, or
    /// it may hold an inlined copy of what we replaced.
    /// </summary>
    public static void JoinOthers()
    {
        foreach (var method in Harmony.GetAllPatchedMethods())
        {
            new Harmony(Owner).Patch(method);
        }
    }

    /// <summary>A second copy of Harmony shares the list, but has an emitter of its own that knows nothing of our patches.</summary>
    public static void ThrowIfOverwritten()
    {
        foreach (var method in Harmony.GetAllPatchedMethods())
        {
            lock (HarmonyInternals.Gate)
            {
                if (
                    Own.GetValueOrDefault(method) is { IsOptional: false }
                    && !Joined.Contains(method)
                )
                {
                    throw new PlatformNotSupportedException(
                        $"a second copy of Harmony has patched {method.DeclaringType}.{method.Name}, and so removed the patch that MockFs needs there. "
                            + "Let that library use the Lib.Harmony package, or run its tests in another project"
                    );
                }
            }
        }
    }

    public static void BeforeEmit(MethodBase __0, ref PatchInfo __1)
    {
        if (Own.TryGetValue(__0, out var patch) && __1 is not OwnPatchInfo)
        {
            __1 = With(__1, patch);
            Joined.Add(__0);
        }
    }

    /// <summary>
    /// Adds our patch to a copy, so that the shared list stays as it is. Ours runs innermost, since it takes
    /// the system's place.
    /// </summary>
    private static OwnPatchInfo With(PatchInfo others, MethodPatch own) =>
        new()
        {
            prefixes = Add(others.prefixes, own.Prefix, int.MinValue / 2),
            postfixes = Add(others.postfixes, own.Postfix, int.MaxValue / 2),
            finalizers = Add(others.finalizers, own.Finalizer, int.MaxValue / 2),
            transpilers = Add(others.transpilers, own.Transpiler, int.MinValue / 2),
            innerprefixes = others.innerprefixes,
            innerpostfixes = others.innerpostfixes,
        };

    private static Patch[] Add(Patch[] others, MethodInfo? own, int priority) =>
        own is null
            ? others
            :
            [
                .. others,
                new(own, others.Length, Owner, priority, before: null, after: null, debug: false),
            ];

    private sealed class OwnPatchInfo : PatchInfo;
}
