namespace MockFs;

/// <summary>What ends the program.</summary>
public enum CrashKind
{
    /// <summary>The machine loses power, and with it any part of what was not flushed.</summary>
    PowerLoss,

    /// <summary>Only the process dies. Every finished operation is kept, a long write can be cut short, and what streams still buffer is lost.</summary>
    Kill,
}

/// <summary>Which crashes to try. Immutable.</summary>
public sealed record CrashOptions
{
    /// <summary>A power loss by default, which can leave all that a kill can.</summary>
    public CrashKind Kind { get; init; }

    /// <summary>How many bytes the disk writes whole or not at all. 4096 by default.</summary>
    public int SectorSize { get; init; } = 4096;

    /// <summary>How many states to try at most. 10,000 by default.</summary>
    public int MaxStates { get; init; } = 10_000;

    /// <summary>Chooses among the states when there are more than the limit.</summary>
    public int Seed { get; init; }

    /// <summary>How long one run may take. Past it the check throws, and names the state. None by default.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>After how many different failures the check stops, and reports them together. 1 by default.</summary>
    public int MaxFailures { get; init; } = 1;

    /// <summary>Is told after each run how many are done, and of how many. The total of a long history is an upper limit until near the end.</summary>
    public IProgress<(int Done, int Total)>? Progress { get; init; }

    internal void Validate(string parameter)
    {
        if (
            Kind is not (CrashKind.PowerLoss or CrashKind.Kill)
            || SectorSize <= 0
            || MaxStates <= 0
        )
        {
            throw new ArgumentException(
                "CrashOptions.Kind must be PowerLoss or Kill, and SectorSize and MaxStates must be positive.",
                parameter
            );
        }
    }
}
