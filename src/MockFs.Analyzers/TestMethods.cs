using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace MockFs.Analyzers;

/// <summary>Recognises tests, and the attribute that gives one its mock.</summary>
internal static class TestMethods
{
    /// <summary>Those of MSTest, xUnit, NUnit and TUnit, or their bases.</summary>
    private static readonly ImmutableHashSet<string> TestAttributes = ImmutableHashSet.Create(
        "TestMethodAttribute",
        "FactAttribute",
        "TheoryAttribute",
        "TestAttribute",
        "TestCaseAttribute",
        "TestCaseSourceAttribute"
    );

    public static bool IsTest(IMethodSymbol method) =>
        method.GetAttributes().Any(attribute => IsTestAttribute(attribute.AttributeClass));

    /// <summary>The <c>[UseMockFs]</c> of each test that the class runs, its inherited ones included.</summary>
    public static IEnumerable<AttributeData> MockAttributes(INamedTypeSymbol testClass)
    {
        var outer = WithBases(testClass)
            .Select(On)
            .FirstOrDefault(attribute => attribute is not null)
            ?? On(testClass.ContainingAssembly);
        return WithBases(testClass)
            .SelectMany(type => type.GetMembers())
            .OfType<IMethodSymbol>()
            .Where(IsTest)
            .Select(test => On(test) ?? outer)
            .OfType<AttributeData>()
            .Where(attribute => attribute.AttributeClass!.Name == "UseMockFsAttribute");
    }

    public static IEnumerable<INamedTypeSymbol> WithBases(INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type.OriginalDefinition;
        }
    }

    private static AttributeData? On(ISymbol symbol) =>
        symbol
            .GetAttributes()
            .FirstOrDefault(attribute =>
                attribute.AttributeClass
                    is {
                        Name: "UseMockFsAttribute" or "NoMockFsAttribute",
                        ContainingNamespace.Name: "MockFs"
                    }
            );

    private static bool IsTestAttribute(INamedTypeSymbol? type) =>
        WithBases(type).Any(each => TestAttributes.Contains(each.Name));
}
