using System.Text;
using System.Text.Json;
using MockFs.Config;

namespace MockFs.Json;

/// <summary>Reads the JSON form of a tree, which docs/json.md defines. Users store that form, so all of it must stay readable.</summary>
internal sealed class TreeReader
{
    public const int MaxDepth = 256;

    private readonly byte[] bytes;
    private readonly string source;
    private readonly MemfsSnapshot snapshot = new();
    private string? key;

    private TreeReader(string text, string source)
    {
        bytes = Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF'));
        this.source = source;
    }

    /// <param name="text">The JSON.</param>
    /// <param name="source">What to call it in an error.</param>
    public static MockTree Read(string text, string source) => new TreeReader(text, source).Read();

    private MockTree Read()
    {
        // A snapshot spends two levels on each directory.
        var json = new Utf8JsonReader(
            bytes,
            new()
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = (2 * MaxDepth) + 8,
            }
        );
        try
        {
            if (
                bytes.AsSpan().Trim(" \t\r\n"u8).IsEmpty
                || !json.Read()
                || (json.TokenType != JsonTokenType.StartObject && !MemfsSnapshot.IsAt(json))
            )
            {
                throw new FormatException(
                    "a tree is a JSON object, such as { \"a.txt\": \"text\" }, or {} for an empty one."
                );
            }

            var tree =
                json.TokenType == JsonTokenType.StartObject
                    ? ReadTree(ref json, "")
                    : snapshot.Read(ref json);
            key = null;

            // This throws if anything follows the tree.
            json.Read();
            return tree;
        }
        catch (Exception exception)
            when (exception
                    is JsonException
                        or FormatException
                        or InvalidOperationException
                        or ArgumentException
                        or OverflowException
            )
        {
            key ??= snapshot.Key;
            var line = (exception as JsonException)?.LineNumber
                ?? bytes.AsSpan(0, (int)json.TokenStartIndex).Count((byte)'\n');
            var problem = exception.Message.Split(" LineNumber: ")[0];
            throw new JsonException(
                $"{source}, line {line + 1}{(key is null ? "" : $", key '{key}'")}: {problem}",
                key,
                line,
                null,
                exception
            );
        }
    }

    private MockTree ReadTree(ref Utf8JsonReader json, string parent)
    {
        if (json.CurrentDepth >= MaxDepth)
        {
            throw new FormatException(
                $"objects are nested deeper than the limit of {MaxDepth}. Write deep paths as flat keys."
            );
        }

        var tree = new MockTree();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = Simplify(json.GetString()!, isNested: parent.Length > 0);
            key = Keys.Join(parent, name);
            if (tree.Declared.ContainsKey(name))
            {
                throw new FormatException("this key is there twice.");
            }

            if (name.Length == 0 || name.Contains('\0'))
            {
                throw new FormatException("a key must be a path.");
            }

            json.Read();
            tree[name] = json.TokenType switch
            {
                JsonTokenType.String => json.GetString()!,
                JsonTokenType.Null => new MockTree(),
                JsonTokenType.StartObject when NodeBytes.TryReadBuffer(ref json) is { } content =>
                    content,
                JsonTokenType.StartObject => ReadTree(ref json, key),
                JsonTokenType.StartArray => ReadDetails(ref json),
                _ => throw new FormatException(
                    "a file's content is a string, and a directory is null or an object. Put this value in quotes."
                ),
            };
        }

        return tree;
    }

    /// <summary>memfs joins keys as paths, so a nested one may start with a slash, and a doubled slash is one.</summary>
    private static string Simplify(string name, bool isNested)
    {
        // Two slashes at the very start of a top-level key begin a share's name on Windows.
        while (name.Length > 1 && name.IndexOf("//", 1, StringComparison.Ordinal) >= 0)
        {
            name = name[0] + name[1..].Replace("//", "/", StringComparison.Ordinal);
        }

        if (!isNested || !name.StartsWith('/'))
        {
            return name;
        }

        return name.TrimStart('/') is { Length: > 0 } relative ? relative : ".";
    }

    private static MockItem ReadDetails(ref Utf8JsonReader json)
    {
        using var document = JsonDocument.ParseValue(ref json);
        return
            document.RootElement.EnumerateArray().ToArray()
                is [{ ValueKind: JsonValueKind.Object } details]
            ? DetailsReader.Read(details)
            : throw new FormatException(
                "an array must hold one object, such as [{ \"type\": \"file\", \"base64\": \"CAYH\" }]."
            );
    }
}
