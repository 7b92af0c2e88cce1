using static System.Buffers.Binary.BinaryPrimitives;

namespace MockFs.Archives;

/// <summary>
/// Finds and lists a zip's central directory, as PKWARE's APPNOTE lays it out. ZipArchive is not used for this: it shows
/// neither a name's bytes nor the extra fields, which hold the UTC times and the Unicode names.
/// </summary>
internal static class ZipDirectory
{
    public const int LocalHeaderLength = 30;

    private const int EndLength = 22;
    private const int Zip64LocatorLength = 20;
    private const int Zip64EndLength = 56;

    public static ReadOnlySpan<byte> LocalHeaderStart => "PK\x03\x04"u8;

    /// <summary>The entries, or null if the file does not end as a zip does.</summary>
    public static List<ZipEntry>? Read(Stream file)
    {
        // The end record is followed by a comment, which could hold its signature too.
        var tailStart = Math.Max(0, file.Length - EndLength - ushort.MaxValue);
        var tail = ReadAt(file, tailStart, (int)(file.Length - tailStart));
        for (var end = tail.Length - EndLength; end >= 0; end--)
        {
            if (
                tail.AsSpan(end).StartsWith("PK\x05\x06"u8)
                && Read(file, tailStart + end, tail.AsSpan(end)) is { } entries
            )
            {
                return entries;
            }
        }

        return null;
    }

    public static byte[] ReadAt(Stream file, long position, int count)
    {
        if (position < 0 || position > file.Length - count)
        {
            throw new EndOfStreamException();
        }

        var bytes = new byte[count];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }

    private static List<ZipEntry>? Read(Stream file, long endPosition, ReadOnlySpan<byte> end)
    {
        long disk = ReadUInt16LittleEndian(end[4..]);
        long count = ReadUInt16LittleEndian(end[10..]);
        long size = ReadUInt32LittleEndian(end[12..]);
        long statedStart = ReadUInt32LittleEndian(end[16..]);
        var zip64Position = endPosition - Zip64LocatorLength - Zip64EndLength;
        if (
            zip64Position >= 0
            && ReadAt(file, zip64Position, Zip64EndLength).AsSpan()
                is [(byte)'P', (byte)'K', 6, 6, ..] zip64
        )
        {
            endPosition = zip64Position;
            disk = ReadUInt32LittleEndian(zip64[16..]);
            count = ReadInt64LittleEndian(zip64[32..]);
            size = ReadInt64LittleEndian(zip64[40..]);
            statedStart = ReadInt64LittleEndian(zip64[48..]);
        }

        if (size < 0 || size > endPosition)
        {
            return null;
        }

        if (FindStart(file, endPosition - size, statedStart, size, count) is not { } start)
        {
            return null;
        }

        if (disk != 0)
        {
            throw new InvalidDataException(
                "It is one part of a split zip. Join the parts with 'zip -s 0 parts.zip --out whole.zip'."
            );
        }

        var shift = start - statedStart;
        if (shift > 0 && IsInsideAnotherZip(file, shift))
        {
            throw ArchiveErrors.Damaged(
                "Its last central directory is that of another zip inside it, so it has been cut off, or two have been joined"
            );
        }

        Unpacker.CheckSize(size);
        return List(ReadAt(file, start, (int)size), count, shift);
    }

    /// <summary>
    /// Where the central directory starts, or null if the end record describes none. The start that
    /// follows from its size is tried first: where a launcher was put in front without adjusting
    /// the offsets, they are all short by its length.
    /// </summary>
    private static long? FindStart(
        Stream file,
        long startBySize,
        long statedStart,
        long size,
        long count
    )
    {
        if (size == 0)
        {
            var isEmptyZip = count == 0 && (statedStart == startBySize || statedStart == 0);
            return isEmptyZip ? startBySize : null;
        }

        if (HasEntryAt(file, startBySize))
        {
            return startBySize;
        }

        return HasEntryAt(file, statedStart) ? statedStart : null;
    }

    /// <summary>Whether what comes before a zip is no launcher, but the start of a zip, or a header whose data it is.</summary>
    private static bool IsInsideAnotherZip(Stream file, long zipStart)
    {
        const int LongestHeader = LocalHeaderLength + (2 * ushort.MaxValue);
        if (zipStart < LocalHeaderLength || zipStart > file.Length)
        {
            return false;
        }

        var length = (int)Math.Min(zipStart, LongestHeader);
        var before = ReadAt(file, zipStart - length, length);
        for (var offset = 0; offset <= length - LocalHeaderLength; offset++)
        {
            var header = before.AsSpan(offset);
            if (header.StartsWith(LocalHeaderStart) && LengthOfLocalHeader(header) == header.Length)
            {
                return true;
            }
        }

        return LocalHeaderStart.SequenceEqual(ReadAt(file, 0, LocalHeaderStart.Length));
    }

    private static int LengthOfLocalHeader(ReadOnlySpan<byte> header) =>
        LocalHeaderLength
        + ReadUInt16LittleEndian(header[26..])
        + ReadUInt16LittleEndian(header[28..]);

    private static bool HasEntryAt(Stream file, long position) =>
        position >= 0
        && position <= file.Length - ZipEntry.FixedLength
        && ZipEntry.IsAt(ReadAt(file, position, ZipEntry.FixedLength));

    private static List<ZipEntry> List(ReadOnlySpan<byte> directory, long count, long shift)
    {
        var entries = new List<ZipEntry>();
        while (ZipEntry.IsAt(directory))
        {
            entries.Add(new ZipEntry(directory, shift, out var length));
            directory = directory[length..];
        }

        // Tools without Zip64 let the count wrap around, or stop at its largest value.
        var isWhole =
            (ushort)entries.Count == (ushort)count
            || (count == ushort.MaxValue && entries.Count > count);
        return isWhole
            ? entries
            : throw ArchiveErrors.Damaged(
                $"Its central directory has {entries.Count} of {count} entries"
            );
    }
}
