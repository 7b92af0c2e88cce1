using System.Text.Json;
using MockFs.Config;

namespace MockFs.Json;

/// <summary>
/// Reads memfs's snapshot form, in which each node is an array: <c>[0, {}, entries]</c> for a directory,
/// <c>[1, {}, content]</c> for a file and <c>[2, { "target": path }]</c> for a link.
/// </summary>
internal sealed class MemfsSnapshot
{
    private const string BinaryPrefix = "data:application/octet-stream;base64,";

    private enum Kind
    {
        Directory,
        File,
        Symlink,
    }

    /// <summary>The path of the node that is being read, for an error.</summary>
    public string? Key { get; private set; }

    public static bool IsAt(Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.StartArray
        && json.Read()
        && json.TokenType == JsonTokenType.Number;

    public MockTree Read(ref Utf8JsonReader json) =>
        (ReadNode(ref json, depth: 0) as MockDirectory)?.Items
        ?? throw new FormatException(
            "this is a snapshot of one file or link, which has no name. Take the snapshot of its directory."
        );

    private static FormatException NoNode() =>
        new(
            "a node of a memfs snapshot is [0, {}, { entries }], [1, {}, content] or [2, { \"target\": path }]."
        );

    private static MockSymlink ToLink(JsonElement details) =>
        details.TryGetProperty("target", out var value)
        && value.ValueKind == JsonValueKind.String
        && value.GetString() is { Length: > 0 } target
        && !target.Contains('\0')
            ? new MockSymlink(target)
            : throw new FormatException("a link needs a \"target\".");

    private static MockFile ReadFile(ref Utf8JsonReader json)
    {
        json.Read();
        if (json.TokenType == JsonTokenType.StartObject)
        {
            return MockFile.Of(
                NodeBytes.TryReadBuffer(ref json) ?? NodeBytes.ReadIndexed(ref json)
            );
        }

        var text = json.TokenType == JsonTokenType.String ? json.GetString()! : throw NoNode();
        return text.StartsWith(BinaryPrefix, StringComparison.Ordinal)
            ? MockFile.Of(Convert.FromBase64String(text[BinaryPrefix.Length..]))
            : MockFile.Of(text);
    }

    private MockItem ReadNode(ref Utf8JsonReader json, int depth)
    {
        if (
            !IsAt(json)
            || !json.Read()
            || !json.TryGetInt32(out var kind)
            || !json.Read()
            || json.TokenType != JsonTokenType.StartObject
        )
        {
            throw NoNode();
        }

        // memfs reads nothing from these details but a link's target.
        using var details = JsonDocument.ParseValue(ref json);
        MockItem item = (Kind)kind switch
        {
            Kind.Directory => new MockDirectory(ReadEntries(ref json, depth)),
            Kind.File => ReadFile(ref json),
            Kind.Symlink => ToLink(details.RootElement),
            _ => throw NoNode(),
        };
        return json.Read() && json.TokenType == JsonTokenType.EndArray ? item : throw NoNode();
    }

    private MockTree ReadEntries(ref Utf8JsonReader json, int depth)
    {
        if (depth >= TreeReader.MaxDepth)
        {
            throw new FormatException(
                $"directories are nested deeper than the limit of {TreeReader.MaxDepth}. Write deep paths as flat keys, as memfs's toJSON does."
            );
        }

        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
        {
            throw NoNode();
        }

        var parent = Key;
        var tree = new MockTree();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = json.GetString()!;
            Key = Keys.Join(parent ?? "", name);
            if (name is "" or "." or ".." || name.AsSpan().ContainsAny('/', '\\', '\0'))
            {
                throw new FormatException(
                    "a key in a memfs snapshot is one name, with no slashes."
                );
            }

            if (tree.Declared.ContainsKey(name))
            {
                throw new FormatException("this key is there twice.");
            }

            // Null stands for what is no file, directory or link, and memfs makes nothing of it.
            if (json.Read() && json.TokenType != JsonTokenType.Null)
            {
                tree[name] = ReadNode(ref json, depth + 1);
            }
        }

        Key = parent;
        return tree;
    }
}
