using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using MockFs.Storage;

namespace MockFs.Json;

/// <summary>
/// The form of an item that is more than plain text or a plain directory: one object in an array. memfs has no use for
/// arrays, so no file name had to be reserved for this.
/// </summary>
internal static class Details
{
    private const int LargestInOnePiece = 16 * 1024 * 1024;
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";

    private static readonly string[] TimeForms =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd",
    ];
    private static readonly string[] Common =
    [
        "type",
        "mode",
        "attributes",
        "userId",
        "groupId",
        "created",
        "modified",
        "accessed",
    ];

    public static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    /// <summary>The shortest JSON value that says all of <paramref name="item"/>, apart from a directory's entries.</summary>
    public static string Write(MockItem item)
    {
        List<(string Name, string? Value)> fields = item switch
        {
            MockFile file => [("type", "\"file\""), .. WriteContent(file.ReadContent())],
            MockSymlink link => [("type", "\"symlink\""), ("target", Quote(link.Target))],
            MockHardLink link =>
            [
                ("type", "\"hardlink\""),
                (link.StartsAtLink ? "relativeTarget" : "target", Quote(link.Target)),
            ],
            MockDrive drive =>
            [
                ("type", "\"drive\""),
                ("capacity", drive.Capacity?.ToString(CultureInfo.InvariantCulture)),
                ("readOnly", drive.IsReadOnly ? "true" : null),
                ("driveType", drive.DriveType is { } type ? Quote($"{type}") : null),
                ("label", drive.Label is { } label ? Quote(label) : null),
            ],
            _ => [("type", "\"directory\"")],
        };
        fields.AddRange([
            (
                "mode",
                item.Mode is { } mode ? Quote(Convert.ToString((int)mode, 8).PadLeft(4, '0')) : null
            ),
            ("attributes", item.Attributes is { } attributes ? Quote(attributes.ToString()) : null),
            ("userId", item.UserId?.ToString(CultureInfo.InvariantCulture)),
            ("groupId", item.GroupId?.ToString(CultureInfo.InvariantCulture)),
            ("created", Write(item.CreationTime)),
            ("modified", Write(item.LastWriteTime)),
            ("accessed", Write(item.LastAccessTime)),
        ]);
        fields.RemoveAll(field => field.Value is null);
        return fields switch
        {
            [_] when item is not MockDrive => "null",
            [_, ("text", var text)] => text!,
            _ => $"[{WriteObject(fields)}]",
        };
    }

    public static MockItem Read(JsonElement details)
    {
        var fields = new Dictionary<string, JsonElement>();
        foreach (var property in details.EnumerateObject())
        {
            if (!fields.TryAdd(property.Name, property.Value))
            {
                throw new FormatException($"\"{property.Name}\" is there twice.");
            }
        }

        MockItem item = Take(fields, "type", value => value.GetString()) switch
        {
            "file" => new MockFile(ReadContent(fields)),
            "directory" => new MockDirectory([]),
            "drive" => new MockDrive([])
            {
                Capacity = Take<long?>(fields, "capacity", value =>
                    value.GetInt64() is >= 0 and var valid ? valid : throw new FormatException()
                ),
                IsReadOnly = Take(fields, "readOnly", value => value.GetBoolean()),
                DriveType = Take<DriveType?>(fields, "driveType", value =>
                    ReadDriveType(value.GetString())
                ),
                Label = Take(fields, "label", value => value.GetString()),
            },
            "symlink" => new MockSymlink(TakeTarget(fields, "target")),
            "hardlink" when fields.ContainsKey("relativeTarget") => new MockHardLink(
                TakeTarget(fields, "relativeTarget")
            )
            {
                StartsAtLink = true,
            },
            "hardlink" => new MockHardLink(TakeTarget(fields, "target")),
            _ => throw new FormatException(
                "\"type\" must be \"file\", \"directory\", \"drive\", \"symlink\" or \"hardlink\"."
            ),
        };
        item = item with
        {
            Mode = Take<UnixFileMode?>(fields, "mode", value => ReadMode(value.GetString())),
            Attributes = Take<FileAttributes?>(fields, "attributes", value =>
                Enum.Parse<FileAttributes>(value.GetString()!)
            ),
            UserId = Take<int?>(fields, "userId", value => value.GetInt32()),
            GroupId = Take<int?>(fields, "groupId", value => value.GetInt32()),
            CreationTime = Take(fields, "created", ReadTime),
            LastWriteTime = Take(fields, "modified", ReadTime),
            LastAccessTime = Take(fields, "accessed", ReadTime),
        };
        return fields.Count == 0
            ? item
            : throw new FormatException(
                $"\"{fields.Keys.First()}\" has no meaning here. An item has its content or target, and may have {string.Join(", ", Common)}."
            );
    }

    private static string WriteObject(IEnumerable<(string Name, string? Value)> fields) =>
        $"{{ {string.Join(", ", fields.Select(field => $"\"{field.Name}\": {field.Value}"))} }}";

    private static string? Write(DateTimeOffset? time) =>
        time is null
            ? null
            : Quote(time.Value.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture));

    private static (string, string?)[] WriteContent(Content content)
    {
        var data = content.DataRanges().Sum(range => range.End - range.Start);
        if (content.Length > LargestInOnePiece || content.Length - data > 4096)
        {
            var blocks = content
                .ReadData()
                .Select(block =>
                    (
                        block.Offset.ToString(CultureInfo.InvariantCulture),
                        (string?)$"\"{Convert.ToBase64String(block.Bytes.Span)}\""
                    )
                );
            return
            [
                ("length", content.Length.ToString(CultureInfo.InvariantCulture)),
                ("blocks", data == 0 ? null : WriteObject(blocks)),
            ];
        }

        var bytes = content.ToArray();
        var isText = Utf8.IsValid(bytes) && !bytes.AsSpan().ContainsAnyInRange((byte)0, (byte)8);
        return
        [
            isText
                ? ("text", Quote(Encoding.UTF8.GetString(bytes)))
                : ("base64", $"\"{Convert.ToBase64String(bytes)}\""),
        ];
    }

    /// <summary>Takes one of the three forms of content. A second is then left over, and reported.</summary>
    private static Content ReadContent(Dictionary<string, JsonElement> fields)
    {
        if (
            (
                Take(fields, "text", value => MockFile.Of(value.GetString()!))
                ?? Take(fields, "base64", value => MockFile.Of(value.GetBytesFromBase64()))
            ) is
            { } whole
        )
        {
            return whole.Content;
        }

        var content = new Content();
        var length = Take(fields, "length", value =>
            value.GetInt64() is >= 0 and <= Volume.MaxFileLength and var valid
                ? valid
                : throw new FormatException()
        );
        var blocks = Take(fields, "blocks", value =>
            value
                .EnumerateObject()
                .Select(block =>
                    (
                        Offset: long.Parse(
                            block.Name,
                            NumberStyles.None,
                            CultureInfo.InvariantCulture
                        ),
                        Bytes: block.Value.GetBytesFromBase64()
                    )
                )
                .ToList()
        );
        foreach (var (offset, bytes) in blocks ?? [])
        {
            content.Write(
                offset,
                offset <= length - bytes.Length
                    ? bytes
                    : throw new FormatException("a block ends past \"length\"."),
                long.MaxValue
            );
        }

        content.SetLength(length);
        return content.Clone();
    }

    private static DriveType ReadDriveType(string? name) =>
        Enum.GetNames<DriveType>().Contains(name)
            ? Enum.Parse<DriveType>(name!)
            : throw new FormatException();

    private static UnixFileMode ReadMode(string? octal) =>
        octal is { Length: 3 or 4 } && !octal.AsSpan().ContainsAnyExceptInRange('0', '7')
            ? (UnixFileMode)Convert.ToInt32(octal, 8)
            : throw new FormatException();

    /// <summary>A time with no offset is UTC, so that a file means the same on every machine.</summary>
    private static DateTimeOffset? ReadTime(JsonElement value) =>
        DateTimeOffset.ParseExact(
            (value.GetString() ?? "").Replace(' ', 'T'),
            TimeForms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal
        );

    private static string TakeTarget(Dictionary<string, JsonElement> fields, string name) =>
        Take(fields, name, value => value.GetString()) is { Length: > 0 } target
        && !target.Contains('\0')
            ? target
            : throw new FormatException($"a link needs a \"{name}\".");

    private static string FormOf(string name) =>
        name switch
        {
            "mode" => "octal digits in quotes, such as \"0644\"",
            "attributes" => "names of FileAttributes, such as \"Hidden, System\"",
            "userId" or "groupId" or "length" or "capacity" =>
                "a whole number, without quotes, that is in range",
            "driveType" => "a name of DriveType, such as \"Removable\"",
            "readOnly" => "true or false, without quotes",
            "created" or "modified" or "accessed" =>
                "an ISO 8601 time, such as \"2001-02-03T04:05:06Z\"",
            "base64" => "a Base64 string",
            "blocks" => "an object of Base64 strings, by offset",
            _ => "a string",
        };

    private static T? Take<T>(
        Dictionary<string, JsonElement> fields,
        string name,
        Func<JsonElement, T> read
    )
    {
        try
        {
            return fields.Remove(name, out var value) ? read(value) : default;
        }
        catch (Exception exception)
            when (exception
                    is FormatException
                        or InvalidOperationException
                        or ArgumentException
                        or OverflowException
            )
        {
            throw new FormatException(
                $"\"{name}\" is not valid: it must be {FormOf(name)}.",
                exception
            );
        }
    }
}
