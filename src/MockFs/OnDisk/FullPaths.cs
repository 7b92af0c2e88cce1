using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>Compares full paths by their text alone.</summary>
internal static class FullPaths
{
    /// <summary>How the host's disk compares names.</summary>
    public static readonly StringComparison Comparison = Rules.Host.CaseSensitive
        ? StringComparison.Ordinal
        : StringComparison.OrdinalIgnoreCase;

    public static StringComparer Comparer { get; } = StringComparer.FromComparison(Comparison);

    /// <summary>Whether <paramref name="path"/> is <paramref name="directory"/> or below it, by whole names. Both are full paths.</summary>
    public static bool IsWithin(
        ReadOnlySpan<char> path,
        ReadOnlySpan<char> directory,
        StringComparison comparison = StringComparison.Ordinal
    ) =>
        path.StartsWith(directory, comparison)
        && (
            path.Length == directory.Length
            || path[directory.Length] == Path.DirectorySeparatorChar
            || Path.EndsInDirectorySeparator(directory)
        );
}
