namespace MockFs.Assertions;

/// <summary>Says what is at or near a path, when the file or directory that a test expects is not.</summary>
internal static class Absence
{
    private const int MostNames = 5;

    /// <summary>Null if it is there.</summary>
    public static string? Of(MockScope scope, string path, EntryKind kind)
    {
        ArgumentNullException.ThrowIfNull(scope);
        var target = scope.Find(path, followLink: true);
        if (target?.Kind == kind)
        {
            return null;
        }

        return (target ?? scope.Find(path)) is { } other
            ? Show.Section("but it was", Show.Entry(other))
            : Nearest(scope, scope.FullPath(path));
    }

    /// <summary>Goes up to the last part of the path that exists, and offers the names there that are most like the next part.</summary>
    private static string Nearest(MockScope scope, string path)
    {
        // Path's functions then read the mock's own syntax.
        using var visit = scope.Enter();
        for (; Path.GetDirectoryName(path) is { } parent; path = parent)
        {
            if ((scope.Find(parent, followLink: true) ?? scope.Find(parent)) is not { } entry)
            {
                continue;
            }

            if (entry.Kind != EntryKind.Directory)
            {
                return Show.Section($"but {Show.Text(parent)} was", Show.Entry(entry));
            }

            var wanted = Path.GetFileName(path);
            var names = scope
                .Walk(parent, new() { MaxDepth = 1 })
                .OrderBy(other => Distance(wanted, other.Name))
                .Take(MostNames)
                .Select(other => Show.Text(other.Name))
                .ToList();
            return Show.Section("but nothing was at", Show.Text(path))
                + Show.Section("nearest names in that directory", $"[{string.Join(", ", names)}]");
        }

        return Show.Section("but nothing was at", Show.Text(path));
    }

    /// <summary>Levenshtein's distance, ignoring case.</summary>
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var character in from)
        {
            var diagonal = row[0];
            row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                var isSame = char.ToUpperInvariant(character) == char.ToUpperInvariant(to[i - 1]);
                var byReplacing = isSame ? diagonal : diagonal + 1;
                var byAddingOrRemoving = Math.Min(row[i], row[i - 1]) + 1;
                diagonal = row[i];
                row[i] = Math.Min(byReplacing, byAddingOrRemoving);
            }
        }

        return row[^1];
    }
}
