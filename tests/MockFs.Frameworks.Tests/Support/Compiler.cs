using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MockFs.Tests.Support;

/// <summary>Compiles the code that an analyzer is tried on.</summary>
internal static class Compiler
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Compile(
        string name,
        string source,
        OutputKind kind = OutputKind.DynamicallyLinkedLibrary,
        params MetadataReference[] extra
    )
    {
        var compilation = CSharpCompilation.Create(
            name,
            [CSharpSyntaxTree.ParseText(source)],
            [.. References, .. extra],
            new(kind)
        );
        compilation
            .GetDiagnostics()
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            .ShouldBeEmpty();
        return compilation;
    }
}
