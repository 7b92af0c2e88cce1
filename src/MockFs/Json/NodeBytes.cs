using System.Globalization;
using System.Text.Json;

namespace MockFs.Json;

/// <summary>The forms in which Node's <c>JSON.stringify</c> writes bytes, and so those of a binary file in a memfs fixture.</summary>
internal static class NodeBytes
{
    /// <summary>
    /// Reads <c>{ "type": "Buffer", "data": [104, 105] }</c>, or leaves the reader where it is. An array of numbers is no item,
    /// so a directory that has entries of these two names is never taken for one.
    /// </summary>
    public static byte[]? TryReadBuffer(ref Utf8JsonReader json)
    {
        var ahead = json;
        var isBuffer = false;
        byte[]? bytes = null;
        while (ahead.Read() && ahead.TokenType == JsonTokenType.PropertyName)
        {
            if (!isBuffer && ahead.ValueTextEquals("type"u8) && ahead.Read())
            {
                isBuffer =
                    ahead.TokenType == JsonTokenType.String && ahead.ValueTextEquals("Buffer"u8);
                if (!isBuffer)
                {
                    return null;
                }
            }
            else if (
                bytes is null
                && ahead.ValueTextEquals("data"u8)
                && ahead.Read()
                && IsAtNumbers(ahead)
            )
            {
                bytes = ReadArray(ref ahead);
            }
            else
            {
                return null;
            }
        }

        if (!isBuffer || bytes is null)
        {
            return null;
        }

        json = ahead;
        return bytes;
    }

    /// <summary>Reads a <c>Uint8Array</c>, <c>{ "0": 104, "1": 105 }</c>.</summary>
    public static byte[] ReadIndexed(ref Utf8JsonReader json)
    {
        var bytes = new List<byte>();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (!json.ValueTextEquals(bytes.Count.ToString(CultureInfo.InvariantCulture)))
            {
                throw new FormatException("bytes in an object are numbered in order from \"0\".");
            }

            json.Read();
            bytes.Add(ReadByte(ref json));
        }

        return [.. bytes];
    }

    private static bool IsAtNumbers(Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.StartArray
        && json.Read()
        && json.TokenType is JsonTokenType.Number or JsonTokenType.EndArray;

    private static byte[] ReadArray(ref Utf8JsonReader json)
    {
        var bytes = new List<byte>();
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            bytes.Add(ReadByte(ref json));
        }

        return [.. bytes];
    }

    private static byte ReadByte(ref Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.Number && json.TryGetByte(out var value)
            ? value
            : throw new FormatException("a byte is a whole number from 0 to 255.");
}
