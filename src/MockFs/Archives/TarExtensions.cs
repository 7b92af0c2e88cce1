using System.Globalization;
using System.Text;

namespace MockFs.Archives;

/// <summary>What pax records and GNU's long names say about an entry, in place of the fields of its <see cref="TarHeader"/>.</summary>
internal sealed record TarExtensions
{
    public byte[]? Name { get; init; }

    public byte[]? LinkName { get; init; }

    public long? Size { get; init; }

    /// <summary>In seconds since 1970.</summary>
    public decimal? WriteTime { get; init; }

    /// <summary>Whether the data is a map of holes and pieces, and not the file's content.</summary>
    public bool IsSparse { get; init; }

    /// <summary>The real name of a sparse file, whose header has a made-up one.</summary>
    public byte[]? SparseName { get; init; }

    /// <summary>Adds pax records. Each is "length key=value\n", and only the length tells its end, since a value may be any bytes.</summary>
    public TarExtensions With(ReadOnlySpan<byte> records)
    {
        var result = this;
        while (records is [not 0, ..])
        {
            var space = records.IndexOf((byte)' ');
            var equals = records.IndexOf((byte)'=');
            var length = space < 0 ? 0 : ParseLength(records[..space]);
            var isInOrder =
                space >= 0 && space < equals && equals < length && length <= records.Length;
            if (!isInOrder || records[length - 1] != '\n')
            {
                throw ArchiveErrors.Damaged("An extended header has a record that is not valid");
            }

            result = result.With(
                Encoding.UTF8.GetString(records[(space + 1)..equals]),
                records[(equals + 1)..(length - 1)]
            );
            records = records[length..];
        }

        return result;
    }

    /// <summary>Zero, which no record's length is, if the digits are not a number.</summary>
    private static int ParseLength(ReadOnlySpan<byte> digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            ? length
            : 0;

    private static T? Parse<T>(string key, ReadOnlySpan<byte> value, NumberStyles styles)
        where T : struct, System.Numerics.INumberBase<T>
    {
        if (value.IsEmpty)
        {
            return null;
        }

        return T.TryParse(
            Encoding.UTF8.GetString(value),
            styles,
            CultureInfo.InvariantCulture,
            out var number
        )
            ? number
            : throw ArchiveErrors.Damaged($"The {key} in an extended header is not a number");
    }

    /// <summary>An empty value takes back an earlier one.</summary>
    private TarExtensions With(string key, ReadOnlySpan<byte> value) =>
        key switch
        {
            "path" => this with { Name = value.IsEmpty ? null : value.ToArray() },
            "linkpath" => this with { LinkName = value.IsEmpty ? null : value.ToArray() },
            "size" => this with { Size = Parse<long>(key, value, NumberStyles.None) },
            "mtime" => this with { WriteTime = Parse<decimal>(key, value, NumberStyles.Float) },
            "GNU.sparse.name" => this with { IsSparse = true, SparseName = value.ToArray() },
            _ when key.StartsWith("GNU.sparse.", StringComparison.Ordinal) => this with
            {
                IsSparse = true,
            },
            _ => this,
        };
}
