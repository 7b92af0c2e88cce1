namespace MockFs.Config;

/// <summary>Goes through a <see cref="MockTree"/> depth first, without recursion, and knows the key of where it is.</summary>
/// <typeparam name="T">What the caller keeps for each directory that it enters.</typeparam>
internal sealed class TreeCursor<T>(
    Func<MockTree, IEnumerable<KeyValuePair<string, MockItem>>> list
)
{
    private readonly List<(
        MockTree Tree,
        IEnumerator<KeyValuePair<string, MockItem>> Items,
        T State
    )> levels = [];

    public int Depth => levels.Count;

    /// <summary>What was kept for the directory that holds the current item.</summary>
    public T State => levels[^1].State;

    public string Key => levels[^1].Items.Current.Key;

    public MockItem Item => levels[^1].Items.Current.Value;

    /// <summary>The keys from the top down to the current item, joined.</summary>
    public string FullKey => levels.Select(level => level.Items.Current.Key).Aggregate(Keys.Join);

    /// <summary>Makes the tree's items come next. False if the cursor is already inside that tree.</summary>
    public bool TryEnter(MockTree tree, T state)
    {
        foreach (var level in levels)
        {
            if (level.Tree == tree)
            {
                return false;
            }
        }

        levels.Add((tree, list(tree).GetEnumerator(), state));
        return true;
    }

    public bool MoveNext()
    {
        while (levels.Count > 0 && !levels[^1].Items.MoveNext())
        {
            levels.RemoveAt(levels.Count - 1);
        }

        return levels.Count > 0;
    }
}
