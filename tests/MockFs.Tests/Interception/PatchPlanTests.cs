using MockFs.Interception;

namespace MockFs.Tests.Interception;

[TestClass]
public class PatchPlanTests
{
    public static IEnumerable<string> Runtimes => ImportCoverageTests.Runtimes;

    [TestMethod]
    [DynamicData(nameof(Runtimes))]
    public void The_exact_plan_holds_every_method_whose_machine_code_makes_a_redirected_call(
        string runtime
    )
    {
        var files = Directory
            .GetFiles(runtime, "*.dll", SearchOption.AllDirectories)
            .ToLookup(Path.GetFileNameWithoutExtension);
        var edge = new Edge(isWindows: files.Contains("coreclr"));
        var (missed, copies) = (new List<string>(), 0);
        foreach (var name in edge.PatchedAtOnce.Concat(Edge.PatchedOnLoad.Keys))
        {
            using var graph = new CallGraph(files[name].Single());
            var plan = new PatchPlan(graph, edge, [], hasRun: false);
            if (plan.StandIns.Count == 0)
            {
                continue;
            }

            using var code = new MachineCode(files[name].Single());
            var calls = code.FindCalls(plan.StandIns.Keys)
                .FindAll(call => call.Method != call.Import);
            copies += calls.Count(call =>
                call.Method is { } method && !graph.CallersOf(call.Import).Contains(method)
            );
            missed.AddRange(
                calls
                    .Where(call => !IsPlanned(call.Import, call.Method))
                    .Select(call => $"{graph.Imports[call.Import]} in {Describe(call.Method)}")
            );
            if (name == "System.Private.CoreLib")
            {
                calls
                    .Select(call => call.Import)
                    .Distinct()
                    .Count()
                    .ShouldBeGreaterThan(plan.StandIns.Count * 9 / 10, "the calls must be found");
                plan.Methods.Count.ShouldBeLessThan(
                    new PatchPlan(graph, edge, [], hasRun: true).Methods.Count
                );
            }

            // Generic code is planned only if it is the enumerator's, and that calls the import itself or through two wrappers at most.
            bool IsPlanned(int import, int? method) =>
                method is { } known
                    ? plan.Methods.Contains(known)
                    : graph
                        .CallersOf(import)
                        .SelectMany(AndCallers)
                        .SelectMany(AndCallers)
                        .Any(caller =>
                            graph.IsInGenericType(caller) && plan.Methods.Contains(caller)
                        );

            IEnumerable<int> AndCallers(int method) => graph.CallersOf(method).Append(method);

            string Describe(int? method) =>
                method is { } known
                    ? $"{graph.TypeNameOf(known)}.{graph.NameOf(known)}"
                    : "generic code";
        }

        missed.Distinct().ShouldBeEmpty();
        copies.ShouldBeGreaterThan(0, "some inlined copies must be found, or none could be missed");
    }
}
