namespace MockFs;

/// <summary>What ends the program.</summary>
public enum CrashKind
{
    /// <summary>The machine loses power, and with it any part of what was not flushed.</summary>
    PowerLoss,

    /// <summary>Only the process dies. Every finished operation is kept, and what streams still buffer is lost.</summary>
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

    internal static CrashOptions Checked(CrashOptions? options) =>
        options is not { } given ? new()
        : given.Kind is CrashKind.PowerLoss or CrashKind.Kill
        && given.SectorSize > 0
        && given.MaxStates > 0
            ? given
        : throw new ArgumentException(
            "CrashOptions.Kind must be PowerLoss or Kill, and SectorSize and MaxStates must be positive.",
            nameof(options)
        );
}
