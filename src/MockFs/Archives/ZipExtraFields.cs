using static System.Buffers.Binary.BinaryPrimitives;

namespace MockFs.Archives;

/// <summary>The extra fields of a zip's header: a list of blocks, each with a tag and a length.</summary>
internal readonly struct ZipExtraFields(byte[] fields)
{
    private const int Zip64Tag = 0x0001;
    private const int NtfsTag = 0x000A;
    private const int NtfsTimesTag = 0x0001;
    private const int PkwareUnixTag = 0x000D;
    private const int TimestampTag = 0x5455;
    private const int OldUnixTag = 0x5855;
    private const int UnicodePathTag = 0x7075;

    private static readonly long NtfsEpoch = DateTime.FromFileTimeUtc(0).Ticks;

    public ReadOnlySpan<byte> Zip64 => Find(fields, Zip64Tag);

    /// <summary>The name in UTF-8, or nothing. A checksum tells whether a tool that did not know this field has renamed the entry.</summary>
    public ReadOnlySpan<byte> FindUnicodeName(ReadOnlySpan<byte> plainName)
    {
        var field = Find(fields, UnicodePathTag);
        return
            field is [1, _, _, _, _, ..]
            && ReadUInt32LittleEndian(field[1..]) == Crc32.Of(plainName)
            ? field[5..]
            : [];
    }

    /// <summary>The time of the last write in UTC ticks, from the most exact field that has it.</summary>
    /// <param name="year">The year of the entry's local time, which tells whether 32 bits of seconds have wrapped around.</param>
    public long? FindWriteTime(int year)
    {
        var ntfs = Find(fields, NtfsTag);
        var times = ntfs.Length > 4 ? Find(ntfs[4..], NtfsTimesTag) : [];
        if (
            TryReadInt64LittleEndian(times, out var ticks)
            && ticks > 0
            && ticks <= DateTime.MaxValue.Ticks - NtfsEpoch
        )
        {
            return NtfsEpoch + ticks;
        }

        if (!TryReadInt32LittleEndian(FindUnixTime(), out var stated))
        {
            return null;
        }

        var seconds = year >= 2038 ? (long)(uint)stated : stated;
        return DateTimeOffset.FromUnixTimeSeconds(seconds).UtcTicks;
    }

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> blocks, int tag)
    {
        while (blocks.Length >= 4)
        {
            var end = 4 + ReadUInt16LittleEndian(blocks[2..]);
            if (end > blocks.Length)
            {
                // Tools that align their data pad this list with bytes that are no block.
                break;
            }

            if (ReadUInt16LittleEndian(blocks) == tag)
            {
                return blocks[4..end];
            }

            blocks = blocks[end..];
        }

        return [];
    }

    private ReadOnlySpan<byte> FindUnixTime()
    {
        // Its first byte says which times follow.
        if (Find(fields, TimestampTag) is [var present, .. var times] && (present & 1) != 0)
        {
            return times;
        }

        // In both older fields the time of access comes first.
        var older = Find(fields, OldUnixTag) is { IsEmpty: false } field
            ? field
            : Find(fields, PkwareUnixTag);
        return older.Length > 4 ? older[4..] : [];
    }
}
