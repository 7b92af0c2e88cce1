namespace MockFs.Storage;

/// <summary>What a Unix listing says of an entry.</summary>
internal readonly record struct ListedName(string Name, EntryKind Kind)
{
    public static Comparer<ListedName> Order { get; } =
        Comparer<ListedName>.Create(
            static (one, other) => string.CompareOrdinal(one.Name, other.Name)
        );
}
