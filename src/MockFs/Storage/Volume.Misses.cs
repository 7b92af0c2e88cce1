namespace MockFs.Storage;

// The paths that were looked for in vain, which may explain a failed test.
internal sealed partial class Volume
{
    private const int MostMissed = 1000;

    private HashSet<string>? missed;
    private string? lastMissed;

    /// <summary>The first paths at which an operation found nothing.</summary>
    public IEnumerable<string> Missed => missed ?? [];

    /// <summary>
    /// Notes a path if looking it up found nothing, and returns the result. An overlay notes none, since what
    /// it lacks the disk lacks too.
    /// </summary>
    private Error NoteMiss(ReadOnlySpan<char> path, Error result)
    {
        if (
            result is not (Error.NotFound or Error.ParentNotFound)
            || RootSource is not null
            || path.IsEmpty
            || path.SequenceEqual(lastMissed)
        )
        {
            return result;
        }

        missed ??= [];
        if (missed.Count < MostMissed)
        {
            lastMissed = Qualify(path);
            missed.Add(lastMissed);
        }

        return result;
    }

    private void ForgetMisses()
    {
        missed = null;
        lastMissed = null;
    }
}
