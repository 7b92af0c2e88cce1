using System.Text;
using System.Text.Json;
using MockFs.Sources;

namespace MockFs.Json;

/// <summary>
/// <see cref="MockTree.LoadJson"/>: reads a real JSON file, in the encoding that its first bytes
/// show. Bytes that are not valid in it are an error, never a guess.
/// </summary>
internal static class TreeFile
{
    private const int SizeLimit = 512 * 1024 * 1024;

    public static MockTree Read(string realPath)
    {
        using var file = Loader.Open(realPath);
        if (file.Length > SizeLimit)
        {
            throw new JsonException($"'{file.Name}' is larger than the limit of 512 MiB.");
        }

        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return TreeReader.Read(Decode(bytes, $"'{file.Name}'"), $"'{file.Name}'");
    }

    private static string Decode(byte[] bytes, string source)
    {
        // JSON starts with an ASCII character, so without a mark the zeros around it tell the encoding.
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(
                bigEndian: false,
                byteOrderMark: false,
                throwOnInvalidCharacters: true
            ),
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(
                bigEndian: true,
                byteOrderMark: false,
                throwOnInvalidCharacters: true
            ),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(
                bigEndian: false,
                byteOrderMark: false,
                throwOnInvalidBytes: true
            ),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(
                bigEndian: true,
                byteOrderMark: false,
                throwOnInvalidBytes: true
            ),
            _ => new UTF8Encoding(
                encoderShouldEmitUTF8Identifier: false,
                throwOnInvalidBytes: true
            ),
        };
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException exception)
        {
            var line = Encoding
                .GetEncoding(encoding.CodePage)
                .GetString(bytes, 0, Math.Clamp(exception.Index, 0, bytes.Length))
                .AsSpan()
                .Count('\n');
            throw new JsonException(
                $"{source}, line {line + 1}: this is not valid {encoding.WebName.ToUpperInvariant()}. Save the file as UTF-8.",
                null,
                line,
                null,
                exception
            );
        }
    }
}
