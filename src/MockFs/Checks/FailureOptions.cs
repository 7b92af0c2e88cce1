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

    /// <summary>How long one run may take. Past it the check throws, and names the operation. None by default.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>After how many different failures the check stops, and reports them together. 1 by default.</summary>
    public int MaxFailures { get; init; } = 1;

    /// <summary>Is told after each run how many are done, and of how many.</summary>
    public IProgress<(int Done, int Total)>? Progress { get; init; }
}
