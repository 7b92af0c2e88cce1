using System.Text;
using System.Text.Unicode;

namespace MockFs.Assertions;

/// <summary>Finds where two contents first differ. Each method gives null if they do not.</summary>
internal static class ContentDifference
{
    private const int Lead = 8;

    public static string? Explain(string expected, string actual) =>
        Locate(expected, actual) is { } place
            ? Show.Section("but was", Show.Text(actual)) + Show.Section("difference", place)
            : null;

    public static string? Explain(byte[] expected, byte[] actual) =>
        Locate(expected, actual) is { } place
            ? Show.Section("but was", Show.Bytes(actual)) + Show.Section("difference", place)
            : null;

    /// <summary>One line, as text if both are text.</summary>
    public static string? Summarize(byte[] expected, byte[] actual) =>
        IsText(expected) && IsText(actual)
            ? Locate(Encoding.UTF8.GetString(expected), Encoding.UTF8.GetString(actual))
            : Locate(expected, actual);

    private static bool IsText(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange((byte)0, (byte)'\b');

    private static string? Locate(string expected, string actual)
    {
        if (expected == actual)
        {
            return null;
        }

        var same = expected.AsSpan(0, expected.AsSpan().CommonPrefixLength(actual));
        var start = Math.Max(0, same.Length - Lead);
        return $"at line {same.Count('\n') + 1}, column {same.Length - same.LastIndexOf('\n')}: expected {Show.Text(expected, start, 40)} but was {Show.Text(actual, start, 40)}";
    }

    private static string? Locate(byte[] expected, byte[] actual)
    {
        var same = expected.AsSpan().CommonPrefixLength(actual);
        return same == expected.Length && same == actual.Length
            ? null
            : $"at offset {same}: expected {Show.Bytes(expected, same, Lead)} of {expected.Length} bytes but was {Show.Bytes(actual, same, Lead)} of {actual.Length}";
    }
}
