namespace MockFs;

/// <summary>One run in which an operation was made to fail. Immutable.</summary>
public sealed class MockFailure
{
    internal MockFailure(
        MockOperation operation,
        bool isLasting,
        Exception? exception,
        MockScope scope
    )
    {
        Operation = operation;
        IsLasting = isLasting;
        Exception = exception;
        Scope = scope;
    }

    /// <summary>The operation that failed, or the first of them.</summary>
    public MockOperation Operation { get; }

    /// <summary>Whether all the operations after it failed too.</summary>
    public bool IsLasting { get; }

    /// <summary>What the code threw, or null.</summary>
    public Exception? Exception { get; }

    /// <summary>The mock of this run, which the check runs in. The scope that the check was called on is not changed.</summary>
    public MockScope Scope { get; }

    /// <summary>What failed, and what the code did about it.</summary>
    public override string ToString()
    {
        var lasting = IsLasting ? ", and so did every operation after it" : "";
        var thrown = Exception is null
            ? "nothing."
            : $"{Exception.GetType().Name}: {Exception.Message}";
        return $"{Operation}{lasting}. The code threw {thrown}";
    }
}
