using MockFs.Config;

namespace MockFs.Json;

/// <summary>Writes a tree as flat JSON, one sorted line for each path, so that a change is one line of a diff and depth is no limit.</summary>
internal static class TreeWriter
{
    public static string Write(MockTree tree, bool metadata)
    {
        var items = Flatten(tree);
        var parents = items.Keys.SelectMany(ParentsOf).ToHashSet();
        var lines = items
            .OrderBy(item => item.Key.Replace('/', '\0'), StringComparer.Ordinal)
            .Select(item =>
                (
                    item.Key,
                    Value: Details.Write(
                        metadata ? item.Value : item.Value with { Metadata = default }
                    )
                )
            )
            .Where(line => line.Value != "null" || !parents.Contains(line.Key))
            .Select(line => $"  {Details.Quote(line.Key)}: {line.Value}");
        return items.Count == 0 ? "{}\n" : $"{{\n{string.Join(",\n", lines)}\n}}\n";
    }

    /// <summary>The directory that a key is in, as a root would spell it and as any other would.</summary>
    private static string[] ParentsOf(string key) =>
        key.LastIndexOf('/') is var end and >= 0 && end < key.Length - 1
            ? [key[..end], key[..(end + 1)]]
            : [];

    /// <summary>As in a mock, directories merge, and a declared item covers one from a lazy source.</summary>
    private static Dictionary<string, MockItem> Flatten(MockTree tree)
    {
        var (items, loaded) = (new Dictionary<string, MockItem>(), new HashSet<string>());
        var cursor = new TreeCursor<(string Key, MockTree Tree)>(static tree => tree);
        cursor.TryEnter(tree, ("", tree));
        while (cursor.MoveNext())
        {
            var (key, item, isLoaded) = (
                Keys.Join(cursor.State.Key, cursor.Key),
                cursor.Item,
                !cursor.State.Tree.Declared.ContainsKey(cursor.Key)
            );
            if (
                items.TryGetValue(key, out var other)
                && (other is not MockDirectory || item is not MockDirectory)
            )
            {
                if (isLoaded && !loaded.Contains(key))
                {
                    continue;
                }

                other = loaded.Remove(key)
                    ? null
                    : throw new InvalidOperationException($"The tree has two items at '{key}'.");
                loaded.RemoveWhere(below =>
                    below.StartsWith(key + '/', StringComparison.Ordinal) && items.Remove(below)
                );
            }

            if (
                item is MockDirectory directory
                && !cursor.TryEnter(directory.Items, (key, directory.Items))
            )
            {
                throw new InvalidOperationException(
                    $"The key '{key}' is a tree that contains itself."
                );
            }

            var labelled = other is not null && item.Metadata == default ? other : item;
            items[key] = (item as MockDrive ?? other as MockDrive) is { } drive
                ? drive with
                {
                    Metadata = labelled.Metadata,
                }
                : labelled;
            if (isLoaded)
            {
                loaded.Add(key);
            }
            else
            {
                loaded.Remove(key);
            }
        }

        return items;
    }
}
