using System.Diagnostics;
using MockFs.Storage;

namespace MockFs.Checks;

/// <summary>What to fail in one run of a <see cref="FailureSweep"/>.</summary>
/// <param name="Index">Which of the matching operations, from 0.</param>
/// <param name="IsLasting">Whether all after it fail too.</param>
/// <param name="IsHalfWay">Whether it is a write that stores its first part.</param>
internal readonly record struct Target(int Index, bool IsLasting = false, bool IsHalfWay = false)
{
    public static Target None => new(int.MaxValue);
}

/// <summary>One run of a <see cref="FailureSweep"/>: it decides which operations fail, and notes them all. Guarded by the volume's lock.</summary>
internal sealed class Attempt(Target target, Error error)
{
    // When a lasting failure is lifted, so that code which retries for ever comes to an end.
    private const int MostRefusals = 100_000;
    private const int MostSlowRefusals = 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private long firstRefusal;

    public Target Target => target;

    public List<MockOperation> Operations { get; } = [];

    /// <summary>The indexes of the operations that are writes of more than one block, and so can fail half way.</summary>
    public HashSet<int> LongWrites { get; } = [];

    public int Refusals { get; private set; }

    public bool IsStuck { get; private set; }

    public Exception? Exception { get; set; }

    /// <summary>Whether the run has come to the operation that is to fail.</summary>
    public bool HasStruck => Operations.Count > target.Index;

    public Error Decide(Request request)
    {
        var isTarget = Operations.Count == target.Index;
        var fails = !IsStuck && (isTarget || (target.IsLasting && HasStruck));
        var outcome = MockOperation.Describe(fails ? error | Error.Injected : Error.None);
        var isHalfWay = isTarget && target.IsHalfWay && request.HalfWayAt > 0;
        if (isHalfWay)
        {
            outcome += $" after {request.HalfWayAt} bytes";
        }

        if (request.HalfWayAt > 0)
        {
            LongWrites.Add(Operations.Count);
        }

        Operations.Add(new(request.Operation, request.Path, request.Destination, outcome));

        if (!fails)
        {
            return Error.None;
        }

        CountRefusal();
        return isHalfWay ? error | Error.HalfWay : error;
    }

    private void CountRefusal()
    {
        Refusals++;
        if (Refusals == 1)
        {
            firstRefusal = Stopwatch.GetTimestamp();
        }

        var isSlow =
            Refusals >= MostSlowRefusals && Stopwatch.GetElapsedTime(firstRefusal) > Patience;
        IsStuck = isSlow || Refusals >= MostRefusals;
    }
}
