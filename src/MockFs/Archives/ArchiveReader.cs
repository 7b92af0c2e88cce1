using System.Buffers.Binary;
using System.IO.Compression;
using MockFs.Sources;

namespace MockFs.Archives;

/// <summary>
/// Reads a zip, tar or tar.gz file, whichever its bytes say it is. It is unpacked at once, so that damage shows at
/// <see cref="Mock.Archive"/> and not in the code under test.
/// </summary>
internal static class ArchiveReader
{
    // Far enough to hold a disc image's signature, the only one that is not at the very start.
    private const int StartLength = 0x8006;

    public static MockTree Read(string realPath)
    {
        using var file = Loader.Open(realPath);
        try
        {
            return Read(file);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            var cause =
                exception is EndOfStreamException
                    ? "It ends too early, so it has been cut off. Copy or pack it again."
                    : exception.Message;
            throw new InvalidDataException(
                $"Cannot read the archive '{file.Name}'. {cause}",
                exception
            );
        }
    }

    private static MockTree Read(Stream file)
    {
        var start = ReadStart(file);
        file.Position = 0;
        if (TarHeader.IsAt(start))
        {
            return new ArchiveTar(file).Read();
        }

        if (start is [0x1F, 0x8B, ..])
        {
            return ReadCompressedTar(file);
        }

        // Before the search for a zip, which could find one that is stored inside such an archive.
        if (NameOfOtherFormat(start) is { } format)
        {
            throw ArchiveErrors.Unsupported($"It is in the {format} format");
        }

        if (ZipDirectory.Read(file) is { } entries)
        {
            return new ArchiveZip(file).Read(entries);
        }

        if (start is [(byte)'P', (byte)'K', ..])
        {
            throw new InvalidDataException(
                "It starts as a zip but has no central directory, so it has been cut off or is one part of a split zip. Pack it again as one file."
            );
        }

        if (start.AsSpan().StartsWith("version https://git-lfs"u8))
        {
            throw new InvalidDataException(
                "It is a Git LFS pointer. Run 'git lfs pull' to fetch the archive."
            );
        }

        // An empty tar is all zeros.
        file.Position = 0;
        return new ArchiveTar(file).Read();
    }

    private static byte[] ReadStart(Stream stream)
    {
        var start = new byte[StartLength];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private static MockTree ReadCompressedTar(Stream file)
    {
        using var unpacked = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        var tar = new ArchiveTar(unpacked);
        var tree = tar.Read();

        // GZipStream can take a cut-off file for a whole one. A tar may lack its end mark, but then gzip's stated size must fit.
        if (!tar.HasEndMark)
        {
            Span<byte> size = stackalloc byte[sizeof(uint)];
            file.Position = file.Length - size.Length;
            file.ReadExactly(size);
            if (BinaryPrimitives.ReadUInt32LittleEndian(size) != (uint)tar.Position)
            {
                throw new EndOfStreamException();
            }
        }

        return tree;
    }

    private static string? NameOfOtherFormat(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => "xz",
            [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', ..] => "bzip2",
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] =>
                "Zstandard (zst)",
            [(byte)'7', (byte)'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => "7z",
            [0x04, 0x22, 0x4D, 0x18, ..] => "LZ4",
            [0x5D, 0, 0, ..] => "LZMA",
            [0x1F, 0x9D, ..] => "compress (.Z)",
            [0x89, (byte)'L', (byte)'Z', (byte)'O', ..] => "lzop",
            _ when start.StartsWith("LZIP"u8) => "lzip",
            _ when start.StartsWith("Rar!\x1A\x07"u8) => "RAR",
            _ when start.StartsWith("MSCF"u8) => "cabinet (cab)",
            _ when start.StartsWith("!<arch>\n"u8) => "ar",
            _ when start.StartsWith("07070"u8) => "cpio",
            _ when start.Length == StartLength && start.EndsWith("CD001"u8) => "ISO 9660",
            _ => null,
        };
}
