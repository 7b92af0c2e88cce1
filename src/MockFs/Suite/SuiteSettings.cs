namespace MockFs.Suite;

/// <summary>What a flow with no mock gets.</summary>
internal enum DiskMode
{
    Real,
    Overlay,
    Guarded,
}

/// <summary>What build/MockFs.targets and the environment say about the whole process.</summary>
internal static class SuiteSettings
{
    private const string Variable = "MOCKFS_DISK";

    /// <summary>Whether something other than the real disk is asked for, even if in words that make no sense.</summary>
    public static bool AreSet =>
        Text is { } text && !text.Equals(nameof(DiskMode.Real), StringComparison.OrdinalIgnoreCase);

    /// <exception cref="InvalidOperationException">The value is none of the three.</exception>
    public static DiskMode Mode =>
        Text?.ToUpperInvariant() switch
        {
            null or "REAL" => DiskMode.Real,
            "OVERLAY" => DiskMode.Overlay,
            "GUARDED" => DiskMode.Guarded,
            _ => throw new InvalidOperationException(
                $"{Variable} is '{Text}'. It must be Real, Overlay or Guarded."
            ),
        };

    /// <summary>The full paths of the <c>MockFsAllow</c> items.</summary>
    public static string[] Allowed =>
        (AppContext.GetData("MockFs.Allow") as string ?? "").Split(
            '|',
            StringSplitOptions.RemoveEmptyEntries
        );

    /// <summary>Read once, since a test may set the variable for a child.</summary>
    private static string? Text { get; } =
        Environment.GetEnvironmentVariable(Variable)?.Trim() is { Length: > 0 } text
            ? text
            : AppContext.GetData("MockFs.Disk") as string;
}
