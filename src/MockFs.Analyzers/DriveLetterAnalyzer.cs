using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace MockFs.Analyzers;

/// <summary>Warns of a key with a drive letter in a mock whose options lack <c>WindowsPaths</c>. On Unix that key is one oddly named file.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DriveLetterAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor Rule = new(
        "MOCKFS005",
        "A key has a drive letter, and the mock has the host's paths",
        "On Linux and macOS, '{0}' is no full path. Install the mock with new MockOptions {{ WindowsPaths = true }}, or make the key relative.",
        "Usage",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics =>
        ImmutableArray.Create(Rule);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        MockApi.AnalyzeEachCall(context, Analyze);
    }

    private static void Analyze(OperationAnalysisContext context, MockApi api)
    {
        var call = (IInvocationOperation)context.Operation;
        if (!api.IsInstall(call) || !PlainlyLacksWindowsPaths(ValueOf(call, "options")))
        {
            return;
        }

        var items = (ValueOf(call, "config") as IObjectCreationOperation)?.Initializer?.Initializers
            ?? ImmutableArray<IOperation>.Empty;
        foreach (var key in items.Select(KeyOf))
        {
            if (key?.ConstantValue.Value is string text && StartsAtDriveOrShare(text))
            {
                context.ReportDiagnostic(Diagnostic.Create(Rule, key.Syntax.GetLocation(), text));
                return;
            }
        }
    }

    /// <summary>An argument's value, or what a local or a field of this file starts as.</summary>
    private static IOperation? ValueOf(IInvocationOperation call, string parameter)
    {
        var value = Unwrap(
            call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == parameter)?.Value
        );
        ISymbol? variable = (value as ILocalReferenceOperation)?.Local;
        variable ??= (value as IFieldReferenceOperation)?.Field;
        if (
            variable?.DeclaringSyntaxReferences.FirstOrDefault() is { } declaration
            && declaration.SyntaxTree == call.Syntax.SyntaxTree
            && declaration.GetSyntax() is VariableDeclaratorSyntax { Initializer: { } initializer }
        )
        {
            return Unwrap(call.SemanticModel?.GetOperation(initializer.Value));
        }

        return value;
    }

    private static IOperation? Unwrap(IOperation? value) =>
        value is IConversionOperation conversion ? Unwrap(conversion.Operand) : value;

    /// <summary>
    /// True only for null, and for options that are made here without it. Options that come from
    /// elsewhere may have it.
    /// </summary>
    private static bool PlainlyLacksWindowsPaths(IOperation? options) =>
        options is IObjectCreationOperation creation
            ? !creation
                .Descendants()
                .Any(part => part is IPropertyReferenceOperation { Property.Name: "WindowsPaths" })
            : options?.ConstantValue is { HasValue: true };

    /// <summary>From <c>[key] = item</c> or <c>{ key, item }</c>.</summary>
    private static IOperation? KeyOf(IOperation item)
    {
        var arguments = item switch
        {
            ISimpleAssignmentOperation { Target: IPropertyReferenceOperation indexer } =>
                indexer.Arguments,
            IInvocationOperation add => add.Arguments,
            _ => ImmutableArray<IArgumentOperation>.Empty,
        };
        return arguments.FirstOrDefault()?.Value;
    }

    private static bool StartsAtDriveOrShare(string key) =>
        Regex.IsMatch(key, @"^([A-Za-z]:([\\/]|$)|\\\\)");
}
