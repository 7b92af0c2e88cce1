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
        using var graph = new CallGraph(
            assembly.Location.Length > 0
                ? assembly.Location
                : throw new PlatformNotSupportedException(
                    $"{assembly.GetName().Name} has no file of its own to read, as in a single-file app. Publish the tests as ordinary files"
                )
        );
        var hooks = Hooks.For(assembly);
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

            // Whoever compiles a mere inliner again, it then calls the patched method.
            var patch = hooks.GetValueOrDefault(token) ?? new() { IsOptional = true };
            patches[method] = patch with
            {
                Transpiler = CallSwapper.Transpiler,
                IsOptional = patch.IsOptional && !plan.CallSites.Contains(token),
            };
        }
    }

    public void Apply()
    {
        CallSwapper.Learn(plan, module);

        // All of them first, so that none is re-emitted with the old code of another inside it.
        foreach (var method in patches.Keys)
        {
            HarmonyInternals.DisableInlining(method);
        }

        hookedLater.ForEach(HarmonyInternals.DisableInlining);
        foreach (var (method, patch) in patches)
        {
            Patches.Apply(method, patch);
        }

        if (enumeratorMethods.Count > 0)
        {
            Enumerators.Patch(enumeratorMethods);
        }
    }
}
