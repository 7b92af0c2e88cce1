namespace MockFs;

/// <summary>Which operations to fail, and how. Immutable.</summary>
public sealed record FailureOptions
{
    /// <summary>Which kinds of operation. All by default.</summary>
    public FileOperation Operations { get; init; } = FileOperation.All;

    /// <summary>Which paths, as in <c>Fail</c>. All by default.</summary>
    public string? Glob { get; init; }

    /// <summary>How they fail. With an I/O error by default.</summary>
    public FileError Error { get; init; } = FileError.IOError;
}

/// <summary>One run in which an operation was made to fail. Immutable.</summary>
public sealed class MockFailure
{
    internal MockFailure(MockOperation operation, bool isLasting, Exception? exception) =>
        (Operation, IsLasting, Exception) = (operation, isLasting, exception);

    /// <summary>The operation that failed, or the first of them.</summary>
    public MockOperation Operation { get; }

    /// <summary>Whether all the operations after it failed too.</summary>
    public bool IsLasting { get; }

    /// <summary>What the code threw, or null.</summary>
    public Exception? Exception { get; }

    /// <summary>What failed, and what the code did about it.</summary>
    public override string ToString() =>
        $"{Operation}{(IsLasting ? ", and so did every operation after it" : "")}. The code {(Exception is null ? "threw nothing." : $"threw {Exception.GetType().Name}: {Exception.Message}")}";
}
