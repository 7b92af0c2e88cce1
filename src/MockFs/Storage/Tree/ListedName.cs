namespace MockFs.Storage;

/// <summary>What a Unix listing says of an entry. They sort by name, in ordinal order.</summary>
internal readonly record struct ListedName(string Name, EntryKind Kind) : IComparable<ListedName>
{
    public int CompareTo(ListedName other) => string.CompareOrdinal(Name, other.Name);
}
