using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using MockFs.Storage;
using static System.Buffers.Binary.BinaryPrimitives;

namespace MockFs.Archives;

/// <summary>Unpacks the entries that <see cref="ZipDirectory"/> has listed.</summary>
internal sealed class ArchiveZip(Stream file)
{
    private const int Stored = 0;
    private const int Deflated = 8;
    private const int DirectoryType = 0x4;
    private const int LinkType = 0xA;

    private readonly ArchiveTree tree = new(allowsUpdates: false);

    public MockTree Read(List<ZipEntry> entries)
    {
        long total = 0;
        foreach (var entry in entries)
        {
            Unpacker.CheckSize(entry.Length);
            total += entry.Length;
        }

        Unpacker.CheckSize(total);

        // Some Windows tools separate with backslashes. In a zip from Unix that uses slashes, a backslash is part of a name.
        var usesSlashes = entries.Exists(entry => entry.Name.Contains('/'));
        foreach (var entry in entries)
        {
            Add(
                entry,
                entry.IsFromUnix && usesSlashes ? entry.Name : entry.Name.Replace('\\', '/')
            );
        }

        return tree.Finish();
    }

    /// <summary>The time that every entry has: by the packer's clock, in no stated zone. Like unzip, this takes it as local.</summary>
    private static DateTime FromDosTime(uint time)
    {
        var year = 1980 + (int)(time >> 25);
        var month = Math.Clamp((int)(time >> 21) & 15, 1, 12);
        var day = Math.Clamp((int)(time >> 16) & 31, 1, DateTime.DaysInMonth(year, month));
        var timeOfDay = new TimeSpan(
            (int)(time >> 11) & 31,
            (int)(time >> 5) & 63,
            (int)(time & 31) * 2
        );
        return new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Local) + timeOfDay;
    }

    private static string NameOfMethod(int method) =>
        method switch
        {
            1 => "Shrink",
            >= 2 and <= 5 => "Reduce",
            6 => "Implode",
            12 => "bzip2",
            14 => "LZMA",
            20 or 93 => "Zstandard",
            95 => "xz",
            98 => "PPMd",
            _ => $"method {method}",
        };

    private void Add(ZipEntry entry, string path)
    {
        var localExtra = ReadLocalHeader(entry);
        var localTime = FromDosTime(entry.DosTime);
        var isReadOnly = entry.Mode == 0 && entry.DosAttributes.HasFlag(FileAttributes.ReadOnly);
        var metadata = new MetadataChange
        {
            Attributes = isReadOnly ? FileAttributes.ReadOnly : null,
            Mode = entry.Mode == 0 ? null : (UnixFileMode)entry.Mode & Metadata.AllBits,
            WriteTime = entry.Extra.FindWriteTime(localTime.Year)
                ?? localExtra.FindWriteTime(localTime.Year)
                ?? localTime.ToUniversalTime().Ticks,
        };
        var type = entry.Mode >> 12;
        var isMarkedAsDirectory =
            type == DirectoryType || entry.DosAttributes.HasFlag(FileAttributes.Directory);
        if (path.EndsWith('/') || (isMarkedAsDirectory && entry.Length == 0))
        {
            // Some tools give directories a file's mode, with which nobody could enter them.
            if ((metadata.Mode & Metadata.ExecuteBits) == 0)
            {
                metadata = metadata with { Mode = null };
            }

            tree.Add(path, new MockDirectory([]), metadata, entry.Name);
        }
        else if (type == LinkType)
        {
            var bytes = Unpack(entry).ToArray();
            var target = Utf8.IsValid(bytes)
                ? Encoding.UTF8.GetString(bytes)
                : throw ArchiveErrors.UnknownEncoding(bytes);
            tree.Add(path, new MockSymlink(target), metadata, entry.Name);
        }
        else
        {
            tree.Add(path, new MockFile(Unpack(entry)), metadata, entry.Name);
        }
    }

    /// <summary>Leaves the file at the entry's data.</summary>
    private ZipExtraFields ReadLocalHeader(ZipEntry entry)
    {
        var header = ZipDirectory
            .ReadAt(file, entry.Position, ZipDirectory.LocalHeaderLength)
            .AsSpan();
        if (!header.StartsWith(ZipDirectory.LocalHeaderStart))
        {
            throw ArchiveErrors.Damaged(
                $"The entry '{entry.Name}' is not where the central directory says"
            );
        }

        var extraStart = file.Position + ReadUInt16LittleEndian(header[26..]);
        return new ZipExtraFields(
            ZipDirectory.ReadAt(file, extraStart, ReadUInt16LittleEndian(header[28..]))
        );
    }

    private Content Unpack(ZipEntry entry)
    {
        if (entry.IsEncrypted)
        {
            throw ArchiveErrors.Unsupported($"The entry '{entry.Name}' is encrypted");
        }

        // An empty file needs no decoder, whatever its method.
        if (entry.Method == Stored || entry.Length == 0)
        {
            return Unpack(entry, file);
        }

        if (entry.Method == Deflated)
        {
            using var inflated = new DeflateStream(
                file,
                CompressionMode.Decompress,
                leaveOpen: true
            );
            return Unpack(entry, inflated);
        }

        if (entry.Method == Deflate64.Method)
        {
            Unpacker.CheckSize(entry.PackedLength);
            using var wrapper = Deflate64.Wrap(
                ZipDirectory.ReadAt(file, file.Position, (int)entry.PackedLength),
                (int)entry.Length,
                entry.Checksum
            );
            using var inflated = wrapper.Entries[0].Open();
            return Unpack(entry, inflated);
        }

        throw ArchiveErrors.Unsupported(
            $"The entry '{entry.Name}' is compressed with {NameOfMethod(entry.Method)}"
        );
    }

    private Content Unpack(ZipEntry entry, Stream data)
    {
        uint checksum = 0;
        var content = tree.Unpacker.Unpack(entry.Name, data, entry.Length, piece =>
            checksum = Crc32.Of(piece.Span, checksum)
        );
        return checksum == entry.Checksum
            ? content
            : throw ArchiveErrors.Damaged(
                $"The checksum of the entry '{entry.Name}' does not match"
            );
    }
}
