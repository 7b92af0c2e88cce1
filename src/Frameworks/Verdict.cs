namespace MockFs.Frameworks;

/// <summary>What MockFs adds to a test's result.</summary>
/// <param name="Failure">Why a test that would have passed must fail.</param>
/// <param name="Report">The text for a failed test's output.</param>
internal sealed record Verdict(Exception? Failure, string? Report)
{
    private const int RefusalLines = 30;

    /// <param name="scope">Null for a test that had no mock.</param>
    /// <param name="refusals">Those of the test's flow.</param>
    /// <param name="hasFailed">Whether the framework has failed the test already.</param>
    public static Verdict Of(
        MockScope? scope,
        IReadOnlyList<RealDiskException> refusals,
        bool hasFailed
    )
    {
        if (!hasFailed && refusals.Count == 0)
        {
            return new(null, null);
        }

        List<string> lines = [];
        if (refusals.Count > 0)
        {
            lines.Add("MockFs refused:");
            lines.AddRange(
                Excerpt.Lines(
                    [.. refusals.Select(refusal => refusal.Path).Distinct()],
                    RefusalLines
                )
            );
        }

        if (scope is not null)
        {
            lines.Add(FailureReport.Of(scope));
        }

        var failure = hasFailed
            ? null
            : new InvalidOperationException(
                $"The test caused a {nameof(RealDiskException)}, which its code swallowed. {refusals[0].Message}",
                refusals[0]
            );
        return new(failure, lines.Count == 0 ? null : string.Join(Environment.NewLine, lines));
    }

    /// <summary>Writes the report and throws the failure, if there are any.</summary>
    public void Deliver(Action<string> write)
    {
        if (Report is not null)
        {
            write(Report);
        }

        if (Failure is not null)
        {
            throw Failure;
        }
    }
}
