using System.Globalization;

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
    private const string ChildrenVariable = "MOCKFS_CHILDREN";
    private const string CapacityVariable = "MOCKFS_CAPACITY";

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

    /// <summary>Whether <c>MockFsChildren</c> is <c>Confined</c>.</summary>
    /// <exception cref="InvalidOperationException">The value is neither of the two.</exception>
    public static bool ConfinesChildren =>
        ChildrenText?.ToUpperInvariant() switch
        {
            null or "FREE" => false,
            "CONFINED" => true,
            _ => throw new InvalidOperationException(
                $"{ChildrenVariable} is '{ChildrenText}'. It must be Free or Confined."
            ),
        };

    /// <summary>The full paths of the <c>MockFsAllow</c> items.</summary>
    public static string[] Allowed =>
        (AppContext.GetData("MockFs.Allow") as string ?? "").Split(
            '|',
            StringSplitOptions.RemoveEmptyEntries
        );

    /// <summary>The overlay's capacity in bytes, or null for the default.</summary>
    /// <exception cref="InvalidOperationException">The value is no such number.</exception>
    public static long? Capacity
    {
        get
        {
            if (Read(CapacityVariable, "MockFs.Capacity") is not { } text)
            {
                return null;
            }

            if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var bytes))
            {
                return bytes;
            }

            throw new InvalidOperationException(
                $"{CapacityVariable} or MockFsCapacity is '{text}'. It must be a whole number of bytes, such as 8000000000."
            );
        }
    }

    /// <summary>The file that the report goes to, if one is asked for.</summary>
    public static string? ReportPath => Read("MOCKFS_REPORT", null);

    /// <summary>Read once, since a test may set the variable for a child.</summary>
    private static string? Text { get; } = Read(Variable, "MockFs.Disk");

    private static string? ChildrenText { get; } = Read(ChildrenVariable, "MockFs.ChildProcesses");

    /// <summary>A variable overrides the project's property.</summary>
    private static string? Read(string variable, string? property)
    {
        if (Environment.GetEnvironmentVariable(variable)?.Trim() is { Length: > 0 } text)
        {
            return text;
        }

        return property is null ? null : AppContext.GetData(property) as string;
    }
}
