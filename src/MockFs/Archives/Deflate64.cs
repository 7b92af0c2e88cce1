using System.IO.Compression;
using static System.Buffers.Binary.BinaryPrimitives;

namespace MockFs.Archives;

/// <summary>The framework decodes Deflate64 only inside a <see cref="ZipArchive"/>, so this makes one around the packed bytes.</summary>
internal static class Deflate64
{
    public const int Method = 9;

    /// <summary>A zip whose only entry unpacks <paramref name="packed"/> to <paramref name="length"/> bytes. .NET 11 checks them against <paramref name="crc"/>.</summary>
    public static ZipArchive Wrap(byte[] packed, int length, uint crc)
    {
        var memory = new MemoryStream();
        using (var writer = new ZipArchive(memory, ZipArchiveMode.Create, leaveOpen: true))
        using (var stored = writer.CreateEntry("entry", CompressionLevel.NoCompression).Open())
        {
            stored.Write(packed);
        }

        // The entry was stored. Its local header and its record in the central directory now get
        // another method, checksum and length.
        var zip = memory.GetBuffer().AsSpan(0, (int)memory.Length);
        var record = zip[ReadInt32LittleEndian(zip[^6..])..];
        WriteInt16LittleEndian(zip[8..], Method);
        WriteUInt32LittleEndian(zip[14..], crc);
        WriteInt32LittleEndian(zip[22..], length);
        WriteInt16LittleEndian(record[10..], Method);
        WriteUInt32LittleEndian(record[16..], crc);
        WriteInt32LittleEndian(record[24..], length);
        return new ZipArchive(memory, ZipArchiveMode.Read);
    }
}
