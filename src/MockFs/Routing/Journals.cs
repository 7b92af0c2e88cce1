namespace MockFs.Routing;

/// <summary>The files that SQLite keeps beside a database. They must be wherever that is, in memory or on the disk.</summary>
internal static class Journals
{
    private static readonly string[] Suffixes = ["-journal", "-wal"];

    /// <summary>The database that a journal belongs to. Null if the name or path is not that of a journal.</summary>
    public static string? DatabaseOf(string path)
    {
        var suffix = Array.Find(Suffixes, suffix =>
            path.EndsWith(suffix, StringComparison.Ordinal)
        );
        return suffix is null ? null : path[..^suffix.Length];
    }
}
