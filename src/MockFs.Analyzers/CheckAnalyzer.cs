using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace MockFs.Analyzers;

/// <summary>Warns of two mistakes that make a check of crashes or failures pass whatever the code does.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CheckAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor OuterScope = new(
        "MOCKFS003",
        "A check uses the scope that it was called on",
        "'{0}' is the original mock, which no crash or failure touches: each run of {1} has a mock of its own. Use System.IO, "
            + "Mock.Current or the Scope of the check's argument. If you mean the original, read the value before the check.",
        "Usage",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor DroppedTask = new(
        "MOCKFS004",
        "A check drops a task",
        "Nothing waits for this task, so its failure cannot fail the test. Await it, and await {0}.",
        "Usage",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics =>
        ImmutableArray.Create(OuterScope, DroppedTask);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            if (MockApi.Find(start.Compilation) is { } api)
            {
                start.RegisterOperationAction(
                    operation => Analyze(operation, api),
                    OperationKind.Invocation
                );
            }
        });
    }

    private static void Analyze(OperationAnalysisContext context, MockApi api)
    {
        var call = (IInvocationOperation)context.Operation;
        if (!api.IsCheck(call))
        {
            return;
        }

        var name = call.TargetMethod.Name;
        var asyncName = name.EndsWith("Async", StringComparison.Ordinal) ? name : $"{name}Async";
        var code = CodeRunBy(call);
        foreach (
            var operation in code.Where(operation => IsSameScope(operation, call.Instance, api))
        )
        {
            context.ReportDiagnostic(
                Diagnostic.Create(
                    OuterScope,
                    operation.Syntax.GetLocation(),
                    operation.Syntax,
                    name
                )
            );
        }

        foreach (var operation in code.Append(call).Where(IsDroppedTask))
        {
            context.ReportDiagnostic(
                Diagnostic.Create(DroppedTask, operation.Syntax.GetLocation(), asyncName)
            );
        }
    }

    /// <summary>All that is in the call's lambdas, and in the local functions and lambda variables that those name.</summary>
    private static List<IOperation> CodeRunBy(IInvocationOperation call)
    {
        IOperation method = call;
        while (method.Parent is not null)
        {
            method = method.Parent;
        }

        var code = new List<IOperation>();
        var seen = new HashSet<IOperation>();
        var pending = new Stack<IOperation>(
            call.Arguments.Where(argument => argument.Parameter?.Type.TypeKind == TypeKind.Delegate)
        );
        while (pending.Count > 0)
        {
            var next = pending.Pop();
            foreach (var operation in next.Descendants().Where(seen.Add))
            {
                if (RunsLater(operation, next))
                {
                    code.Add(operation);
                }

                if (DeclarationOf(operation, method) is { } declaration)
                {
                    pending.Push(declaration);
                }
            }
        }

        return code;
    }

    /// <summary>An argument such as <c>MakeCheck(fs)</c> is worked out before the check starts.</summary>
    private static bool RunsLater(IOperation operation, IOperation top)
    {
        for (
            var outer = operation.Parent;
            outer is not null && outer != top.Parent;
            outer = outer.Parent
        )
        {
            if (outer is IAnonymousFunctionOperation or ILocalFunctionOperation)
            {
                return true;
            }
        }

        return false;
    }

    private static IOperation? DeclarationOf(IOperation use, IOperation method)
    {
        ISymbol? symbol = use switch
        {
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } call =>
                call.TargetMethod,
            IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } group =>
                group.Method,
            ILocalReferenceOperation { Type.TypeKind: TypeKind.Delegate } variable =>
                variable.Local,
            _ => null,
        };
        return symbol is null ? null : method.Descendants().FirstOrDefault(Declares);

        bool Declares(IOperation operation)
        {
            ISymbol? declared = (operation as ILocalFunctionOperation)?.Symbol;
            declared ??= (operation as IVariableDeclaratorOperation)?.Symbol;
            return SymbolEqualityComparer.Default.Equals(declared, symbol.OriginalDefinition);
        }
    }

    /// <summary><c>Mock.Current</c> is another scope inside the check, however it is spelt.</summary>
    private static bool IsSameScope(IOperation operation, IOperation? receiver, MockApi api) =>
        receiver is not null && !api.IsCurrent(receiver) && IsSameVariable(operation, receiver);

    private static bool IsSameVariable(IOperation? one, IOperation? other) =>
        (one, other) switch
        {
            (null, null) or (IInstanceReferenceOperation, IInstanceReferenceOperation) => true,
            (ILocalReferenceOperation first, ILocalReferenceOperation second) => AreSame(
                first.Local,
                second.Local
            ),
            (IParameterReferenceOperation first, IParameterReferenceOperation second) => AreSame(
                first.Parameter,
                second.Parameter
            ),
            (IMemberReferenceOperation first, IMemberReferenceOperation second) => AreSame(
                first.Member,
                second.Member
            ) && IsSameVariable(first.Instance, second.Instance),
            _ => false,
        };

    private static bool AreSame(ISymbol one, ISymbol other) =>
        SymbolEqualityComparer.Default.Equals(one, other);

    private static bool IsDroppedTask(IOperation operation)
    {
        var isDropped =
            operation.Parent
            is IExpressionStatementOperation
                or ISimpleAssignmentOperation { Target: IDiscardOperation };
        return isDropped
            && operation is IInvocationOperation or IConditionalAccessOperation
            && IsAwaitable(operation.Type);
    }

    private static bool IsAwaitable(ITypeSymbol? type) =>
        type is not null && (!type.GetMembers("GetAwaiter").IsEmpty || IsAwaitable(type.BaseType));
}
