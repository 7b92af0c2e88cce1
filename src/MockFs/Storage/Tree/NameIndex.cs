using System.Collections.Immutable;

namespace MockFs.Storage;

/// <summary>
/// A large directory's names in ordinal order, for one that is listed again and again while it changes. Each listing gets the
/// names of that moment without a copy, so taking only the first costs the same at any size.
/// </summary>
internal sealed class NameIndex(IEnumerable<ListedName> all)
{
    private readonly List<(ListedName Name, bool IsAdded)> pending = [];
    private ImmutableSortedSet<ListedName> names = ImmutableSortedSet.CreateRange(all);

    /// <summary>Returns false once so much has changed that sorting afresh is cheaper.</summary>
    public bool TryNote(Entry entry, bool isAdded)
    {
        pending.Add((entry.Listed, isAdded));
        return pending.Count <= names.Count / 8;
    }

    public IEnumerable<ListedName> Read()
    {
        foreach (var (name, isAdded) in pending)
        {
            names = isAdded ? names.Add(name) : names.Remove(name);
        }

        pending.Clear();
        return names;
    }
}
