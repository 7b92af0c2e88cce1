using System.Text;

namespace MockFs.Config;

/// <summary>Draws a <see cref="MockTree"/> as the <c>tree</c> command does, without reading any lazy source.</summary>
internal static class Drawing
{
    /// <summary>The line that stands for a lazy source's entries. Only its key is drawn.</summary>
    private static readonly KeyValuePair<string, MockItem> Unread = new(
        "...",
        new MockHardLink("...")
    );

    public static string Of(MockTree tree)
    {
        var text = new StringBuilder();
        var cursor = new TreeCursor<Level>(Sorted);
        var hasOnlyRoots =
            tree.Source is null && tree.Declared.Count > 0 && tree.Declared.Keys.All(IsRoot);
        text.Append(hasOnlyRoots ? "" : ".\n");
        cursor.TryEnter(tree, new Level(tree, hasOnlyRoots ? null : ""));
        while (cursor.MoveNext())
        {
            var level = cursor.State;
            level.Left--;
            text.Append(level.Indent)
                .Append(level.Branch)
                .Append(cursor.Key.ReplaceLineEndings("?"));
            text.Append(cursor.Item is MockSymlink link ? $" -> {link.Target}" : "").Append('\n');
            if (cursor.Item is MockDirectory { Items: var items })
            {
                cursor.TryEnter(items, new Level(items, level.IndentBelow));
            }
        }

        return text.ToString(0, text.Length - 1);
    }

    /// <summary>As a snapshot spells them, on any system: <c>/</c>, <c>C:/</c> or <c>//server/share/</c>.</summary>
    private static bool IsRoot(string key) =>
        key is "/" or [_, ':', '/' or '\\']
        || (key is ['/', '/', .., '/'] && key.AsSpan().Count('/') == 4);

    private static IEnumerable<KeyValuePair<string, MockItem>> Sorted(MockTree tree) =>
        tree.Source is { IsInMemory: false }
            ? tree.Declared.OrderBy(item => item.Key, StringComparer.Ordinal).Append(Unread)
            : tree.OrderBy(item => item.Key, StringComparer.Ordinal);

    /// <summary>
    /// One directory that is being drawn. A null indent is for roots, which have no line that leads
    /// to them.
    /// </summary>
    private sealed class Level(MockTree tree, string? indent)
    {
        public string? Indent { get; } = indent;

        /// <summary>How many items come after the current one.</summary>
        public int Left { get; set; } = Sorted(tree).Count();

        public string Branch =>
            (Indent, Left) switch
            {
                (null, _) => "",
                (_, 0) => "└── ",
                _ => "├── ",
            };

        public string IndentBelow =>
            (Indent, Left) switch
            {
                (null, _) => "",
                (_, 0) => Indent + "    ",
                _ => Indent + "│   ",
            };
    }
}
