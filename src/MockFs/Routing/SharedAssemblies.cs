using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using MockFs.OnDisk;

namespace MockFs.Routing;

/// <summary>
/// The assemblies that must be in a process only once: MockFs, which has one set of patches, and
/// those that an add-on has patched. Some runners load the tests and all that they use into a
/// second context, where a copy would know nothing of the mocks.
/// </summary>
internal static class SharedAssemblies
{
    private static ImmutableList<Assembly> shared = [typeof(SharedAssemblies).Assembly];

    public static void Add(Assembly assembly) =>
        ImmutableInterlocked.Update(ref shared, all => all.Add(assembly));

    /// <summary>The copy that another context has loaded from this very file, if it is one of those.</summary>
    public static Assembly? Find(AssemblyLoadContext context, string? path) =>
        shared.Find(assembly =>
            assembly.Location.Equals(path, FullPaths.Comparison)
            && AssemblyLoadContext.GetLoadContext(assembly) != context
        );
}
