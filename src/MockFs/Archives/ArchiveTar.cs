using System.Text;
using System.Text.Unicode;
using MockFs.Storage;

namespace MockFs.Archives;

/// <summary>
/// Reads a tar from start to end. System.Formats.Tar is not used: it fails on fields that a mock has no use for, such as a
/// large user ID or a binary attribute, and replaces the bytes of a name that is not UTF-8.
/// </summary>
internal sealed class ArchiveTar(Stream stream)
{
    private static readonly long FirstSecond = DateTimeOffset.MinValue.ToUnixTimeSeconds();
    private static readonly long LastSecond = DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    private readonly ArchiveTree tree = new(allowsUpdates: true);
    private readonly byte[] block = new byte[TarHeader.Length];
    private readonly HashSet<uint> headerChecksums = [];
    private TarExtensions global = new();

    // Null unless headers have been read that describe an entry that is still to come.
    private TarExtensions? pending;

    /// <summary>How many bytes have been read.</summary>
    public long Position { get; private set; }

    /// <summary>Whether the entries were followed by a block of zeros. GNU tar does not insist on one.</summary>
    public bool HasEndMark { get; private set; }

    private bool IsBlockEmpty => !block.AsSpan().ContainsAnyExcept((byte)0);

    public MockTree Read()
    {
        var count = ReadBlock();
        if (count < block.Length || !(IsBlockEmpty || TarHeader.IsAt(block)))
        {
            throw TarHeader.HasMagicWord(block) ? BadHeader(count) : ArchiveErrors.NoArchive();
        }

        var isEmpty = IsBlockEmpty;
        while (!IsBlockEmpty)
        {
            if (count < block.Length || !TarHeader.IsAt(block))
            {
                throw BadHeader(count);
            }

            Read(new TarHeader(block));
            count = ReadBlock();
        }

        if (pending is not null)
        {
            throw new EndOfStreamException();
        }

        HasEndMark = count > 0;
        ReadRest(isEmpty);
        return tree.Finish();
    }

    private static string Decode(byte[] name) =>
        Utf8.IsValid(name)
            ? Encoding.UTF8.GetString(name)
            : throw ArchiveErrors.UnknownEncoding(name);

    private static long ToTicks(decimal seconds, string name) =>
        seconds >= FirstSecond && seconds <= LastSecond
            ? DateTime.UnixEpoch.Ticks + (long)decimal.Floor(seconds * TimeSpan.TicksPerSecond)
            : throw new InvalidDataException(
                $"The time of the entry '{name}' is outside the years 1 to 9999. Pack it with --mtime."
            );

    private Exception BadHeader(int count) =>
        count < block.Length
            ? new EndOfStreamException()
            : ArchiveErrors.Damaged(
                $"The checksum of the header at byte {Position - count} does not match"
            );

    private void Read(TarHeader header)
    {
        headerChecksums.Add(Crc32.Of(block, 0));
        var extensions = pending ?? global;
        switch (header.Type)
        {
            case 'x' or 'X':
                pending = extensions.With(ReadExtension(header));
                break;
            case 'g':
                global = global.With(ReadExtension(header));
                break;
            case 'L':
                pending = extensions with { Name = TarHeader.UpToNull(ReadExtension(header)) };
                break;
            case 'K':
                pending = extensions with { LinkName = TarHeader.UpToNull(ReadExtension(header)) };
                break;
            case 'V':
                // The archive's label, which is no file.
                ReadExtension(header);
                pending = null;
                break;
            default:
                ReadEntry(header, extensions);
                pending = null;
                break;
        }
    }

    private void ReadEntry(TarHeader header, TarExtensions extensions)
    {
        var name = Decode(extensions.SparseName ?? extensions.Name ?? header.Name);
        if (extensions.IsSparse || header.Type == 'S')
        {
            throw new InvalidDataException(
                $"The entry '{name}' is stored as a sparse file. Pack it without --sparse, or with bsdtar's --no-read-sparse."
            );
        }

        var metadata = new MetadataChange
        {
            Mode = (UnixFileMode)header.Mode & Metadata.AllBits,
            WriteTime = ToTicks(extensions.WriteTime ?? header.WriteTime, name),
        };
        switch (header.Type)
        {
            case '0' or '\0' or '7' when !name.EndsWith('/'):
                tree.Add(
                    name,
                    new MockFile(ReadData(name, extensions.Size ?? header.Size)),
                    metadata
                );
                break;
            case 'D':
                // An incremental dump lists a directory's names as its data.
                ReadData(name, extensions.Size ?? header.Size);
                tree.Add(name, new MockDirectory([]), metadata);
                break;
            case '0' or '\0' or '7' or '5':
                // The oldest form marks a directory only by its slash. Whatever size is stated, no data follows.
                tree.Add(name, new MockDirectory([]), metadata);
                break;
            case '2':
                tree.Add(
                    name,
                    new MockSymlink(Decode(extensions.LinkName ?? header.LinkName)),
                    metadata with
                    {
                        Mode = null,
                    }
                );
                break;
            case '1':
                tree.AddHardLink(name, Decode(extensions.LinkName ?? header.LinkName));
                break;
            case '3' or '4' or '6':
                throw new InvalidDataException(
                    $"The entry '{name}' is a {(header.Type == '6' ? "pipe" : "device")}, which a mock cannot hold. Pack it without that entry."
                );
            case 'M':
                throw new InvalidDataException(
                    $"The entry '{name}' continues from another volume. Pack it as one file."
                );
            default:
                throw ArchiveErrors.Unsupported(
                    $"The entry '{name}' has the tar type '{header.Type}'"
                );
        }
    }

    private byte[] ReadExtension(TarHeader header)
    {
        tree.Unpacker.Count(TarHeader.Length);
        return ReadData(Encoding.UTF8.GetString(header.Name), header.Size).ToArray();
    }

    private Content ReadData(string name, long size)
    {
        var content = tree.Unpacker.Unpack(name, stream, size);
        Span<byte> padding = stackalloc byte[(int)(-size & (TarHeader.Length - 1))];
        if (Unpacker.Read(stream, padding) < padding.Length)
        {
            throw new EndOfStreamException();
        }

        Position += size + padding.Length;
        return content;
    }

    /// <summary>Reads past the end mark, since gzip checks its data only at the very end, and entries there would be lost.</summary>
    private void ReadRest(bool isEmpty)
    {
        while (ReadBlock() > 0)
        {
            tree.Unpacker.Count(block.Length);
            if (IsBlockEmpty)
            {
                continue;
            }

            // Some tools pad their last record with what the one before left in their buffer.
            if (TarHeader.IsAt(block) && !headerChecksums.Contains(Crc32.Of(block, 0)))
            {
                throw new InvalidDataException(
                    "More entries follow its end mark, as when two tars are joined with cat. Join them with tar --concatenate."
                );
            }

            if (isEmpty)
            {
                throw ArchiveErrors.NoArchive();
            }
        }
    }

    /// <summary>Returns how many bytes there were. The rest of the block is zeros.</summary>
    private int ReadBlock()
    {
        var count = Unpacker.Read(stream, block);
        block.AsSpan(count).Clear();
        Position += count;
        return count;
    }
}
