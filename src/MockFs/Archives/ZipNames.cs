using System.Text;
using System.Text.Unicode;

namespace MockFs.Archives;

/// <summary>
/// Decodes the names in a zip. The format says that an unmarked name is in code page 437, but most tools write UTF-8, and
/// Windows writes the code page of its language. So 437 is taken only for a name that reads as Western text in it.
/// </summary>
internal static class ZipNames
{
    private static readonly Encoding CodePage437 = CodePagesEncodingProvider.Instance.GetEncoding(
        437
    )!;

    public static string Decode(
        ReadOnlySpan<byte> name,
        ZipExtraFields extra,
        bool isMarkedUtf8,
        bool isFromUnix
    )
    {
        if (
            !isMarkedUtf8
            && extra.FindUnicodeName(name) is { IsEmpty: false } unicode
            && Utf8.IsValid(unicode)
        )
        {
            return Encoding.UTF8.GetString(unicode);
        }

        if (Utf8.IsValid(name))
        {
            return Encoding.UTF8.GetString(name);
        }

        return !isMarkedUtf8 && IsWestern(name, isFromUnix)
            ? CodePage437.GetString(name)
            : throw ArchiveErrors.UnknownEncoding(name);
    }

    private static bool IsWestern(ReadOnlySpan<byte> name, bool isFromUnix)
    {
        for (var i = 0; i < name.Length; i++)
        {
            var fits = name[i..] switch
            {
                // Two katakana in Shift JIS, which would read as "â?â?".
                [0x83, >= 0x40, 0x83, >= 0x40, ..] => false,

                // ASCII, and the letters and signs that code pages 437 and 850 share.
                [<= 0x9A or 0x9C or (>= 0xA0 and <= 0xA8), ..] => true,

                // They share ß, µ and ° too, but on Unix these bytes are more likely Latin-1's á, æ and ø.
                [0xE1 or 0xE6 or 0xF8, ..] => !isFromUnix,
                _ => false,
            };
            if (!fits)
            {
                return false;
            }
        }

        return true;
    }
}
