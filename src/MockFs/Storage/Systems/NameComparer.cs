using System.Text;

namespace MockFs.Storage;

/// <summary>Which names a volume takes for the same one.</summary>
internal sealed class NameComparer : StringComparer
{
    private static readonly NameComparer[] All =
    [
        new(false, false),
        new(false, true),
        new(true, false),
        new(true, true),
    ];

    private readonly bool ignoresNormalization;

    private NameComparer(bool caseSensitive, bool ignoresNormalization)
    {
        CaseSensitive = caseSensitive;
        this.ignoresNormalization = ignoresNormalization;
    }

    public bool CaseSensitive { get; }

    public StringComparison Comparison =>
        CaseSensitive ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>Whether a name has only the one spelling.</summary>
    public bool IsExact => CaseSensitive && !ignoresNormalization;

    /// <summary>There is one instance of each kind, so comparers can be compared by reference.</summary>
    public static NameComparer For(bool caseSensitive, Traits traits) =>
        All[(caseSensitive ? 2 : 0) + (traits.IgnoresNormalization ? 1 : 0)];

    public bool AreSame(ReadOnlySpan<char> one, ReadOnlySpan<char> other) =>
        one.SequenceEqual(other) || Composed(one).Equals(Composed(other), Comparison);

    public int HashOf(ReadOnlySpan<char> name)
    {
        name = Composed(name);
        if (!CaseSensitive)
        {
            return string.GetHashCode(name, StringComparison.OrdinalIgnoreCase);
        }

        // FNV-1a: names are short, and come from a test rather than an attacker.
        var hash = 2166136261;
        foreach (var c in name)
        {
            hash = (hash ^ c) * 16777619;
        }

        return (int)(hash ^ (hash >> 15));
    }

    public override int Compare(string? x, string? y) =>
        Composed(x).CompareTo(Composed(y), Comparison);

    public override bool Equals(string? x, string? y) => AreSame(x, y);

    public override int GetHashCode(string obj) => HashOf(obj);

    private ReadOnlySpan<char> Composed(ReadOnlySpan<char> name)
    {
        if (!ignoresNormalization || Ascii.IsValid(name))
        {
            return name;
        }

        try
        {
            return name.ToString().Normalize();
        }
        catch (ArgumentException)
        {
            // It is not Unicode, so it has no other spelling.
            return name;
        }
    }
}
