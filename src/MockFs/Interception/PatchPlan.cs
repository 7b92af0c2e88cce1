namespace MockFs.Interception;

/// <summary>
/// Which methods of one assembly to re-emit: those that call a redirected import or have a hook, and every caller that holds
/// an inlined copy of one. Methods are metadata tokens.
/// </summary>
internal sealed class PatchPlan
{
    public const string Enumerator = "FileSystemEnumerator`1";

    // The most IL that the JIT inlines, once it has a profile of the process.
    private const int InlineSizeLimit = 1024;

    private readonly CallGraph graph;

    /// <param name="graph">The assembly.</param>
    /// <param name="edge">The system's stand-ins.</param>
    /// <param name="hooked">The methods that get a hook.</param>
    /// <param name="hasRun">Whether the JIT may have compiled some of the assembly already. Otherwise its image tells exactly what is inlined.</param>
    public PatchPlan(CallGraph graph, Edge edge, IEnumerable<int> hooked, bool hasRun)
    {
        this.graph = graph;
        foreach (var (import, entryPoint) in graph.Imports)
        {
            if (edge.Find(graph.AssemblyName, entryPoint) is { } standIn)
            {
                StandIns.Add(import, standIn);
                AddCallSites(import, entryPoint);
            }
        }

        Methods.UnionWith(CallSites);
        Methods.UnionWith(hooked);
        var table = graph.ReadInlineTable();
        var possible = hasRun || table is null ? FindPossibleInliners() : [];
        foreach (var inliner in table?.InlinersOf(Methods) ?? [])
        {
            AddCertain(inliner);
        }

        Methods.UnionWith(possible);
    }

    /// <summary>Each redirected import's stand-in.</summary>
    public Dictionary<int, System.Reflection.MethodInfo> StandIns { get; } = [];

    /// <summary>The wrappers that open a directory, whose callers must announce themselves.</summary>
    public HashSet<int> DirectoryOpeners { get; } = [];

    /// <summary>The methods whose code must change. The others are only compiled again.</summary>
    public HashSet<int> CallSites { get; } = [];

    public HashSet<int> Methods { get; } = [];

    private void AddCallSites(int import, string entryPoint)
    {
        foreach (var site in graph.CallersOf(import))
        {
            if (IsOutOfReach(site))
            {
                throw Unreachable(site, $"calls {entryPoint}");
            }

            CallSites.Add(site);
            if (entryPoint == Edge.OpenDirectory)
            {
                DirectoryOpeners.Add(site);
                CallSites.UnionWith(graph.CallersOf(site).FindAll(caller => !IsOutOfReach(caller)));
            }
        }
    }

    private void AddCertain(int inliner)
    {
        if (!IsOutOfReach(inliner))
        {
            Methods.Add(inliner);
        }
        else if (!graph.TypeNameOf(inliner).StartsWith("SharedMemory", StringComparison.Ordinal))
        {
            // Those are named mutexes, whose files are always real.
            throw Unreachable(inliner, "holds a copy of a file system call");
        }
    }

    /// <summary>Every caller, at any depth, into which the JIT's rules would let a call site be inlined.</summary>
    private HashSet<int> FindPossibleInliners()
    {
        var found = new HashSet<int>(CallSites);
        var pending = new Stack<int>(CallSites);
        while (pending.TryPop(out var method))
        {
            if (!graph.MayBeInlined(method, InlineSizeLimit))
            {
                continue;
            }

            foreach (var caller in graph.CallersOf(method))
            {
                if (!IsOutOfReach(caller) && found.Add(caller))
                {
                    pending.Push(caller);
                }
            }
        }

        // A hot SafeHandle guesses the type behind its virtual ReleaseHandle, and inlines that too.
        if (graph.FindMethod("SafeHandle", "ReleaseHandle") is { } release)
        {
            foreach (var caller in graph.CallersOf(release))
            {
                found.Add(caller);
                found.UnionWith(
                    graph
                        .CallersOf(caller)
                        .FindAll(outer => graph.TypeNameOf(outer) == "SafeHandle")
                );
            }

            found.Add(graph.FindMethod("SafeFileHandle", "ReleaseHandle")!.Value);
        }

        return found;
    }

    /// <summary>Harmony cannot re-emit generic code for every instantiation, nor a method that the runtime itself makes asynchronous.</summary>
    private bool IsOutOfReach(int method) =>
        graph.IsGenericMethod(method)
        || graph.IsRuntimeAsync(method)
        || (graph.IsInGenericType(method) && graph.TypeNameOf(method) != Enumerator);

    private PlatformNotSupportedException Unreachable(int method, string what) =>
        new(
            $"{graph.TypeNameOf(method)}.{graph.NameOf(method)} {what} on {Patcher.Runtime}, and is generic or asynchronous code that cannot be patched"
        );
}
