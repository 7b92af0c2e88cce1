using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace MockFs.Analyzers;

/// <summary>Warns of file calls in the parts of a test class that its framework runs outside the mock of <c>[UseMockFs]</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UncoveredSetUpAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor Rule = new(
        "MOCKFS002",
        "A test class uses files outside the attribute's mock",
        "This uses the real disk, because it runs outside the mock that [UseMockFs] gives the tests of '{0}'. {1}; if it needs the disk, put it in Mock.Bypass.",
        "Usage",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        customTags: WellKnownDiagnosticTags.CompilationEnd
    );

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics =>
        ImmutableArray.Create(Rule);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            if (
                MockApi.Find(start.Compilation) is not { } api
                || start.Compilation.GetTypeByMetadataName("MockFs.UseMockFsAttribute")
                    is not { } attribute
                || Gap.Of(attribute.ContainingAssembly.Name) is not { } gap
            )
            {
                return;
            }

            var calls = new FileCalls(api);
            var classes = new ConcurrentBag<INamedTypeSymbol>();
            start.RegisterOperationAction(
                operation => calls.Add(operation.ContainingSymbol, operation.Operation),
                OperationKind.Invocation,
                OperationKind.ObjectCreation,
                OperationKind.PropertyReference
            );
            start.RegisterSymbolAction(
                symbol => classes.Add((INamedTypeSymbol)symbol.Symbol),
                SymbolKind.NamedType
            );
            start.RegisterCompilationEndAction(end => Analyze(end, classes, calls, gap));
        });
    }

    private static void Analyze(
        CompilationAnalysisContext context,
        IEnumerable<INamedTypeSymbol> classes,
        FileCalls calls,
        Gap gap
    )
    {
        // Many test classes can share one base.
        var reported = new HashSet<SyntaxNode>();
        var testClasses = classes
            .Where(type => !type.IsAbstract && TestMethods.MockAttributes(type).Any(StartsLate))
            .OrderBy(type => type.Name, StringComparer.Ordinal);
        foreach (var testClass in testClasses)
        {
            var members = TestMethods.WithBases(testClass).SelectMany(gap.Members).ToList();
            var outside = members
                .SelectMany(calls.Of)
                .Where(call => !members.Contains(call.Target, SymbolEqualityComparer.Default))
                .ToList();
            if (outside.Exists(call => calls.Has(call, FileCalls.Effect.ChoosesMock)))
            {
                continue;
            }

            foreach (var call in outside)
            {
                if (calls.Has(call, FileCalls.Effect.UsesFiles) && reported.Add(call.Syntax))
                {
                    context.ReportDiagnostic(
                        Diagnostic.Create(Rule, call.Syntax.GetLocation(), testClass.Name, gap.Cure)
                    );
                }
            }
        }
    }

    private static bool StartsLate(AttributeData attribute) =>
        !attribute.NamedArguments.Any(argument =>
            argument is { Key: "IncludeConstructor", Value.Value: true }
        );

    /// <summary>What a framework runs outside the mock: constructors, initializers and the named methods.</summary>
    private sealed class Gap(string cure, params string[] methods)
    {
        public string Cure => cure;

        public static Gap? Of(string package) =>
            package switch
            {
                "MockFs.Xunit" or "MockFs.XunitV2" => new(
                    "Set IncludeConstructor = true",
                    "InitializeAsync"
                ),
                "MockFs.NUnit" => new("Move it to a [SetUp] method"),
                "MockFs.TUnit" => new(
                    "Move it to a [Before(Test)] or [After(Test)] method",
                    "InitializeAsync",
                    "Dispose",
                    "DisposeAsync"
                ),
                _ => null,
            };

        /// <summary>An explicit implementation's name starts with that of its interface.</summary>
        public IEnumerable<ISymbol> Members(INamedTypeSymbol type) =>
            [
                .. type.InstanceConstructors,
                .. FileCalls.Initialized(type),
                .. type.GetMembers()
                    .OfType<IMethodSymbol>()
                    .Where(method => methods.Contains(method.Name.Split('.').Last())),
            ];
    }
}
