using static System.Buffers.Binary.BinaryPrimitives;

namespace MockFs.Archives;

/// <summary>One record of a zip's central directory.</summary>
internal sealed class ZipEntry
{
    public const int FixedLength = 46;

    private const int EncryptedFlag = 1;
    private const int Utf8Flag = 1 << 11;
    private const int UnixSystem = 3;
    private const int MacSystem = 19;

    /// <summary>Reads the record that <paramref name="record"/> starts with, and gives its length. Its offset is short by <paramref name="shift"/>.</summary>
    public ZipEntry(ReadOnlySpan<byte> record, long shift, out int length)
    {
        var nameEnd = FixedLength + ReadUInt16LittleEndian(record[28..]);
        var extraEnd = nameEnd + ReadUInt16LittleEndian(record[30..]);
        length = extraEnd + ReadUInt16LittleEndian(record[32..]);
        if (length > record.Length)
        {
            throw ArchiveErrors.Damaged("A record runs past the end of its central directory");
        }

        var flags = ReadUInt16LittleEndian(record[8..]);
        IsEncrypted = (flags & EncryptedFlag) != 0;
        IsFromUnix = record[5] == UnixSystem;
        Method = ReadUInt16LittleEndian(record[10..]);
        DosTime = ReadUInt32LittleEndian(record[12..]);
        Checksum = ReadUInt32LittleEndian(record[16..]);
        DosAttributes = (FileAttributes)record[38];
        Mode = record[5] is UnixSystem or MacSystem ? ReadUInt16LittleEndian(record[40..]) : 0;
        Extra = new ZipExtraFields(record[nameEnd..extraEnd].ToArray());
        Name = ZipNames.Decode(
            record[FixedLength..nameEnd],
            Extra,
            (flags & Utf8Flag) != 0,
            IsFromUnix
        );

        // The Zip64 field holds those of these three that did not fit, in this order.
        var wide = Extra.Zip64;
        Length = Widen(record[24..], ref wide);
        PackedLength = Widen(record[20..], ref wide);
        Position = Widen(record[42..], ref wide) + shift;
    }

    public string Name { get; }

    public bool IsEncrypted { get; }

    public bool IsFromUnix { get; }

    public int Method { get; }

    public uint DosTime { get; }

    public uint Checksum { get; }

    public FileAttributes DosAttributes { get; }

    /// <summary>The whole Unix mode, with the file's type. Zero for a zip from another system, where those bits can be anything.</summary>
    public int Mode { get; }

    public ZipExtraFields Extra { get; }

    public long Length { get; }

    public long PackedLength { get; }

    /// <summary>Where in the file its local header is.</summary>
    public long Position { get; }

    public static bool IsAt(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= FixedLength && bytes.StartsWith("PK\x01\x02"u8);

    private static long Widen(ReadOnlySpan<byte> field, ref ReadOnlySpan<byte> wide)
    {
        long value = ReadUInt32LittleEndian(field);
        if (value == uint.MaxValue && wide.Length >= sizeof(long))
        {
            value = ReadInt64LittleEndian(wide);
            wide = wide[sizeof(long)..];
        }

        return value;
    }
}
