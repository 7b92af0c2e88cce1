using System.Diagnostics.CodeAnalysis;

namespace MockFs;

/// <summary>What a check of every crash or failure did. Immutable.</summary>
public sealed class MockCheck
{
    internal MockCheck(int runs, bool isComplete) => (Runs, IsComplete) = (runs, isComplete);

    /// <summary>How many times the check ran.</summary>
    public int Runs { get; }

    /// <summary>False if the limit left states out, or if the code's operations differed from run to run.</summary>
    public bool IsComplete { get; }

    /// <summary>Such as <c>12 runs, complete</c>.</summary>
    public override string ToString() =>
        $"{Runs} runs, {(IsComplete ? "complete" : "not complete")}";
}

/// <summary>A check failed after a crash or a failure. The message tells what happened, and the inner exception is the check's own.</summary>
[SuppressMessage("Design", "CA1032", Justification = "Only MockFs throws it.")]
public sealed class MockCheckException : Exception
{
    internal MockCheckException(string message, Exception? inner)
        : base(message, inner) { }
}
