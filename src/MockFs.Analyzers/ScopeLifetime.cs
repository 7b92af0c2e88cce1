using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace MockFs.Analyzers;

/// <summary>Follows a new scope through the variables of the function that made it, to see what becomes of it.</summary>
internal sealed class ScopeLifetime
{
    private readonly HashSet<ISymbol> holders = new(SymbolEqualityComparer.Default);
    private readonly IMethodSymbol function;
    private readonly List<IOperation> later;

    public ScopeLifetime(
        IInvocationOperation call,
        IOperation body,
        IMethodSymbol function,
        MockApi api
    )
    {
        this.function = function;

        // What a catch block or a callback does is no part of the function's normal course.
        later = body.Descendants()
            .Where(operation =>
                operation.Syntax.SpanStart >= call.Syntax.Span.End
                && FunctionAround(operation) == body
            )
            .Where(operation =>
                !Ancestors(operation).OfType<ICatchClauseOperation>().Except(Ancestors(call)).Any()
            )
            .ToList();
        EndsHere = later.OfType<IInvocationOperation>().Any(api.IsRestore);
        Follow(call);
    }

    /// <summary>Whether the function disposes or restores it.</summary>
    public bool EndsHere { get; private set; }

    /// <summary>Whether it is returned, or stored outside the function.</summary>
    public bool Escapes { get; private set; }

    /// <summary>The nearest lambda or local function, or else the member's body.</summary>
    public static IOperation FunctionAround(IOperation operation) =>
        Ancestors(operation)
            .FirstOrDefault(outer =>
                outer is IAnonymousFunctionOperation or ILocalFunctionOperation
                || outer.Parent is null
            )
        ?? operation;

    public static ISymbol? SymbolOf(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation local => local.Local,
            IParameterReferenceOperation parameter => parameter.Parameter,
            IMemberReferenceOperation member => member.Member,
            _ => null,
        };

    private static IEnumerable<IOperation> Ancestors(IOperation operation)
    {
        for (var outer = operation.Parent; outer is not null; outer = outer.Parent)
        {
            yield return outer;
        }
    }

    private void Follow(IOperation value)
    {
        switch (value.Parent)
        {
            case IConversionOperation
            or IConditionalOperation
            or ICoalesceOperation
            or ISwitchExpressionArmOperation
            or ISwitchExpressionOperation
            or ITupleOperation:
                Follow(value.Parent);
                break;
            case IUsingOperation:
            case IInvocationOperation { TargetMethod.Name: "Dispose" }:
            case IConditionalAccessOperation
            {
                WhenNotNull: IInvocationOperation { TargetMethod.Name: "Dispose" }
            }:
                EndsHere = true;
                break;
            case IVariableInitializerOperation { Parent: IVariableDeclaratorOperation variable }:
                EndsHere |=
                    variable.Parent?.Parent?.Parent
                        is IUsingOperation
                            or IUsingDeclarationOperation;
                Hold(variable.Symbol);
                break;
            case IAssignmentOperation assignment when assignment.Value == value:
                Hold(SymbolOf(assignment.Target));
                Follow(assignment);
                break;
            case IReturnOperation:
                Escapes = true;
                break;
        }
    }

    private void Hold(ISymbol? holder)
    {
        if (holder is null || !holders.Add(holder))
        {
            return;
        }

        Escapes |= !SymbolEqualityComparer.Default.Equals(holder.ContainingSymbol, function);
        foreach (var operation in later)
        {
            if (SymbolEqualityComparer.Default.Equals(SymbolOf(operation), holder))
            {
                Follow(operation);
            }
        }
    }
}
