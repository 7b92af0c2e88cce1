using System.Reflection;

namespace MockFs.Interception;

/// <summary>One framework assembly's patches. Working them out needs no Harmony, so it can happen while Harmony starts.</summary>
internal sealed class AssemblyPatch
{
    private readonly Module module;
    private readonly PatchPlan plan;
    private readonly List<MethodBase> hookedLater;
    private readonly Dictionary<MethodBase, MethodPatch> patches = [];
    private readonly List<MethodBase> enumeratorMethods = [];

    /// <param name="assembly">The framework assembly.</param>
    /// <param name="hasRun">Whether the JIT may have compiled some of it already.</param>
    public AssemblyPatch(Assembly assembly, bool hasRun)
    {
        if (assembly.Location.Length == 0)
        {
            throw new PlatformNotSupportedException(
                $"{assembly.GetName().Name} has no file of its own to read, as in a single-file app. Publish the tests as ordinary files"
            );
        }

        using var graph = new CallGraph(assembly.Location);
        var hooks = HookTargets.In(assembly);
        module = assembly.ManifestModule;
        hookedLater = LateHooks.TargetsIn(assembly, graph);
        plan = new PatchPlan(graph, Edge.Host, hooks.Keys, hasRun);
        foreach (var token in plan.Methods)
        {
            var method = module.ResolveMethod(token)!;
            if (graph.IsInGenericType(token))
            {
                enumeratorMethods.Add(method);
                continue;
            }

            // A method that only held an inlined copy needs no patch of ours: compiled again by anyone, it calls the patched one.
            var patch = hooks.GetValueOrDefault(token) ?? new() { IsOptional = true };
            patches[method] = patch with
            {
                Transpiler = CallSwapper.Transpiler,
                IsOptional = patch.IsOptional && !plan.CallSites.Contains(token),
            };
        }
    }

    /// <summary>
    /// Call before <see cref="Apply"/>. From here on, nothing that the JIT compiles holds a copy of a method's old code. For the
    /// enumerators, which are generic, that takes their whole patch.
    /// </summary>
    public void StopInlining()
    {
        foreach (var method in patches.Keys.Concat(hookedLater))
        {
            HarmonyInternals.DisableInlining(method);
        }

        CallSwapper.Learn(plan, module);
        if (enumeratorMethods.Count > 0)
        {
            Enumerators.Patch(enumeratorMethods);
        }
    }

    public void Apply()
    {
        foreach (var (method, patch) in patches)
        {
            Patches.Apply(method, patch);
        }
    }
}
