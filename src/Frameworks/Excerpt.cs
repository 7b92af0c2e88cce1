namespace MockFs.Frameworks;

/// <summary>Keeps a list in a message to a size that someone can read.</summary>
internal static class Excerpt
{
    private const int Width = 240;

    public static IEnumerable<string> Lines(IReadOnlyCollection<object> items, int most) =>
        items
            .Take(most)
            .Select(item => Shorten($"{item}"))
            .Concat(items.Count > most ? [$"... and {items.Count - most} more"] : []);

    /// <summary>Drops the middle, since both ends of a path say something.</summary>
    private static string Shorten(string line) =>
        line.Length <= Width ? line : $"{line[..(Width / 2)]}...{line[^(Width / 2)..]}";
}
