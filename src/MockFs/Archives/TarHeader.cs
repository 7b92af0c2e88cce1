using System.Text;

namespace MockFs.Archives;

/// <summary>The fields of one tar header block, in the V7, POSIX and GNU forms. Each is decoded only when it is asked for.</summary>
internal readonly struct TarHeader(byte[] block)
{
    public const int Length = 512;

    private const int MagicOffset = 257;

    private static readonly Range ChecksumField = 148..156;

    public char Type => (char)block[156];

    public byte[] Name
    {
        get
        {
            // GNU's form, whose magic word ends in a space, keeps times where POSIX has the prefix.
            var prefix = block.AsSpan(MagicOffset).StartsWith("ustar\0"u8)
                ? UpToNull(block.AsSpan(345..500))
                : [];
            var name = UpToNull(block.AsSpan(..100));
            return prefix.Length == 0 ? name : [.. prefix, (byte)'/', .. name];
        }
    }

    public byte[] LinkName => UpToNull(block.AsSpan(157..257));

    public long Mode => Number(100..108, "mode");

    public long Size => Number(124..136, "size");

    /// <summary>In seconds since 1970.</summary>
    public long WriteTime => Number(136..148, "time");

    /// <summary>The oldest form has no magic word, so the checksum decides. Some old tools summed the bytes as signed.</summary>
    public static bool IsAt(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Length)
        {
            return false;
        }

        Span<byte> blanked = stackalloc byte[Length];
        bytes[..Length].CopyTo(blanked);
        blanked[ChecksumField].Fill((byte)' ');
        var unsignedSum = 0;
        var signedSum = 0;
        foreach (var value in blanked)
        {
            unsignedSum += value;
            signedSum += (sbyte)value;
        }

        var stated = ReadOctal(bytes[ChecksumField]);
        return stated == unsignedSum || stated == signedSum;
    }

    /// <summary>Whether a block is marked as a header of the POSIX or GNU form, even if it is damaged.</summary>
    public static bool HasMagicWord(ReadOnlySpan<byte> block) =>
        block[MagicOffset..].StartsWith("ustar"u8);

    public static byte[] UpToNull(ReadOnlySpan<byte> field)
    {
        var end = field.IndexOf((byte)0);
        return end >= 0 ? field[..end].ToArray() : field.ToArray();
    }

    private static long? ReadOctal(ReadOnlySpan<byte> field)
    {
        long number = 0;
        foreach (var digit in UpToNull(field.TrimStart("\0 "u8)).AsSpan().TrimEnd((byte)' '))
        {
            if (digit is < (byte)'0' or > (byte)'7')
            {
                return null;
            }

            number = (number * 8) + digit - '0';
        }

        return number;
    }

    /// <summary>GNU's form for what octal cannot hold: big-endian two's complement, after a first bit that marks it.</summary>
    private static long? ReadBinary(ReadOnlySpan<byte> field)
    {
        Int128 number = (sbyte)(field[0] << 1) >> 1;
        foreach (var value in field[1..])
        {
            number = (number << 8) | value;
        }

        return number >= long.MinValue && number <= long.MaxValue ? (long)number : null;
    }

    private long Number(Range range, string what)
    {
        var field = block.AsSpan(range);
        var number = field[0] >= 0x80 ? ReadBinary(field) : ReadOctal(field);
        return number
            ?? throw ArchiveErrors.Damaged(
                $"The {what} of the entry '{Encoding.UTF8.GetString(Name)}' is not a number"
            );
    }
}
