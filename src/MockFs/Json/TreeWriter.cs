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
                    Value: DetailsWriter.Write(
                        metadata ? item.Value : item.Value with { Metadata = default }
                    )
                )
            )
            .Where(line => line.Value != "null" || !parents.Contains(line.Key))
            .Select(line => $"  {DetailsWriter.Quote(line.Key)}: {line.Value}");
        return items.Count == 0 ? "{}\n" : $"{{\n{string.Join(",\n", lines)}\n}}\n";
    }

    /// <summary>The directory that a key is in, as a root would spell it and as any other would.</summary>
    private static string[] ParentsOf(string key)
    {
        var end = key.LastIndexOf('/');
        return end >= 0 && end < key.Length - 1 ? [key[..end], key[..(end + 1)]] : [];
    }

    /// <summary>As in a mock, directories merge, and a declared item covers one from a lazy source.</summary>
    private static Dictionary<string, MockItem> Flatten(MockTree tree)
    {
        var items = new Dictionary<string, MockItem>();

        // The keys whose items came from a lazy source.
        var loaded = new HashSet<string>();
        var cursor = new TreeCursor<(string Key, MockTree Tree)>(static tree => tree);
        cursor.TryEnter(tree, ("", tree));
        while (cursor.MoveNext())
        {
            var key = Keys.Join(cursor.State.Key, cursor.Key);
            var item = cursor.Item;
            var isLoaded = !cursor.State.Tree.Declared.ContainsKey(cursor.Key);
            if (
                items.TryGetValue(key, out var other)
                && (other is not MockDirectory || item is not MockDirectory)
            )
            {
                if (isLoaded && !loaded.Contains(key))
                {
                    continue;
                }

                if (!loaded.Remove(key))
                {
                    throw new InvalidOperationException($"The tree has two items at '{key}'.");
                }

                other = null;
                RemoveLoadedBelow(key, items, loaded);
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

            items[key] = other is null ? item : Merge(other, item);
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

    private static void RemoveLoadedBelow(
        string key,
        Dictionary<string, MockItem> items,
        HashSet<string> loaded
    )
    {
        var prefix = key + '/';
        var below = loaded.Where(other => other.StartsWith(prefix, StringComparison.Ordinal));
        foreach (var other in below.ToList())
        {
            loaded.Remove(other);
            items.Remove(other);
        }
    }

    /// <summary>
    /// Two directories at one key are a drive if either is. The later one's metadata wins, if it
    /// has any.
    /// </summary>
    private static MockItem Merge(MockItem earlier, MockItem later)
    {
        var described = later.Metadata == default ? earlier : later;
        var drive = later as MockDrive ?? earlier as MockDrive;
        return drive is null ? described : drive with { Metadata = described.Metadata };
    }
}
