using System.IO.Compression;
using System.Text;

namespace MockFs.Tests.Archives;

/// <summary>One entry of a zip that is written byte by byte, for what ZipArchive cannot write. Each character of the name is one byte.</summary>
internal sealed record RawZip(string Name, string Text = "")
{
    public int Flags { get; init; }

    public int Method { get; init; }

    public byte[] Packed { get; init; }

    public int UnixMode { get; init; }

    public int DosAttributes { get; init; }

    /// <summary>The system that made it. Unless given, Unix if it has a mode, and else MS-DOS.</summary>
    public int? MadeBy { get; init; }

    /// <summary>Its content, if that is no text.</summary>
    public byte[] Bytes { get; init; }

    public int Year { get; init; } = 2001;

    public byte[] Extra { get; init; } = [];

    public byte[] LocalExtra { get; init; } = [];

    public static byte[] Field(int tag, byte[] data) => [.. U16(tag), .. U16(data.Length), .. data];

    /// <summary>From gzip's trailer, so that it owes nothing to the code under test.</summary>
    public static byte[] Checksum(byte[] data) =>
        data.Length == 0 ? new byte[4] : GZip(data)[^8..^4];

    public static byte[] GZip(byte[] data)
    {
        var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
        {
            gzip.Write(data);
        }

        return bytes.ToArray();
    }

    public static byte[] Of(params RawZip[] entries) => At(0, zip64: false, entries);

    public static byte[] At(int firstOffset, bool zip64, RawZip[] entries)
    {
        List<byte> body = [];
        List<byte> directory = [];
        foreach (var entry in entries)
        {
            var name = Encoding.Latin1.GetBytes(entry.Name);
            var data = entry.Bytes ?? Encoding.UTF8.GetBytes(entry.Text);
            var packed = entry.Packed ?? data;
            var offset = firstOffset + body.Count;
            byte[] date = U16(((entry.Year - 1980) << 9) | (2 << 5) | 3);
            byte[] common =
            [
                20,
                0,
                .. U16(entry.Flags),
                .. U16(entry.Method),
                0,
                0,
                .. date,
                .. Checksum(data),
            ];
            byte[] extra = zip64
                ? Field(1, [.. U64(data.Length), .. U64(packed.Length), .. U64(offset)])
                : entry.Extra;
            body.AddRange([
                .. "PK\x03\x04"u8,
                .. common,
                .. U32(packed.Length),
                .. U32(data.Length),
                .. U16(name.Length),
                .. U16(entry.LocalExtra.Length),
            ]);
            body.AddRange([.. name, .. entry.LocalExtra, .. packed]);
            directory.AddRange([
                .. "PK\x01\x02"u8,
                20,
                (byte)(entry.MadeBy ?? (entry.UnixMode == 0 ? 0 : 3)),
                .. common,
                .. Narrow(packed.Length),
                .. Narrow(data.Length),
            ]);
            directory.AddRange([
                .. U16(name.Length),
                .. U16(extra.Length),
                .. new byte[6],
                .. U16(entry.DosAttributes),
                .. U16(entry.UnixMode),
                .. Narrow(offset),
                .. name,
                .. extra,
            ]);
        }

        var start = firstOffset + body.Count;
        body.AddRange(directory);
        if (zip64)
        {
            body.AddRange([
                .. "PK\x06\x06"u8,
                .. U64(44),
                45,
                0,
                45,
                0,
                .. new byte[8],
                .. U64(entries.Length),
                .. U64(entries.Length),
                .. U64(directory.Count),
                .. U64(start),
            ]);
            body.AddRange([
                .. "PK\x06\x07"u8,
                .. U32(0),
                .. U64(start + directory.Count),
                .. U32(1),
            ]);
        }

        return
        [
            .. body,
            .. "PK\x05\x06"u8,
            .. U32(0),
            .. U16(entries.Length),
            .. U16(entries.Length),
            .. Narrow(directory.Count),
            .. Narrow(start),
            0,
            0,
        ];

        byte[] Narrow(int value) => U32(zip64 ? -1 : value);
    }

    public static byte[] U16(int value) => BitConverter.GetBytes((ushort)value);

    public static byte[] U32(long value) => BitConverter.GetBytes((uint)value);

    public static byte[] U64(long value) => BitConverter.GetBytes(value);
}
