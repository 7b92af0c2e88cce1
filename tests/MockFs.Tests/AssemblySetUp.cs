[assembly: Parallelize(Workers = 4, Scope = ExecutionScope.MethodLevel)]

namespace MockFs.Tests;

[TestClass]
public static class AssemblySetUp
{
    /// <summary>VSTest starts in the output folder by itself, but a self-contained run starts wherever it was called from.</summary>
    [AssemblyInitialize]
    public static void StartInTheOutputFolder(TestContext context) =>
        Directory.SetCurrentDirectory(AppContext.BaseDirectory);
}
