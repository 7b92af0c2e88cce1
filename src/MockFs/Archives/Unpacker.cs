using MockFs.Storage;

namespace MockFs.Archives;

/// <summary>
/// Reads the data of one archive's entries into memory, and refuses more than the size limit or the
/// heap allows.
/// </summary>
internal sealed class Unpacker
{
    private const long SizeLimit = 1L << 30;

    private readonly byte[] buffer = new byte[128 * 1024];
    private readonly long heapLimit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private long size;

    public static void CheckSize(long size)
    {
        if (size is < 0 or > SizeLimit)
        {
            throw ArchiveErrors.TooLarge("Unpacked, it is larger than the limit of 1 GiB");
        }
    }

    /// <summary>Fills <paramref name="bytes"/> as far as the stream goes. The framework's decoders blame bad data on "an unsupported compression method".</summary>
    public static int Read(Stream stream, Span<byte> bytes)
    {
        try
        {
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw ArchiveErrors.Damaged("Its compressed data is not valid, or is cut off");
        }
    }

    public void Count(long bytes)
    {
        CheckSize(bytes);
        size += bytes;
        CheckSize(size);
    }

    /// <summary>Reads the next <paramref name="length"/> bytes of a stream, and shows each piece to <paramref name="observe"/>.</summary>
    public Content Unpack(
        string name,
        Stream stream,
        long length,
        Action<ReadOnlyMemory<byte>>? observe = null
    )
    {
        Count(length);
        CheckRoomFor(name, length);
        var content = new Content();
        while (content.Length < length)
        {
            var count = Read(
                stream,
                buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - content.Length))
            );
            if (count == 0)
            {
                throw ArchiveErrors.Damaged(
                    $"The entry '{name}' is cut off: it does not have the {length} bytes that it states"
                );
            }

            content.Write(content.Length, buffer.AsSpan(0, count), long.MaxValue);
            observe?.Invoke(buffer.AsMemory(0, count));
        }

        return content.Clone();
    }

    /// <summary>
    /// The heap is asked beforehand, since one that runs full can fail parallel tests, or end the
    /// process.
    /// </summary>
    private void CheckRoomFor(string name, long length)
    {
        // The collector needs the last fifth to work in.
        var usable = heapLimit / 5 * 4;
        if (
            GC.GetTotalMemory(forceFullCollection: false) + length > usable
            && GC.GetTotalMemory(forceFullCollection: true) + length > usable
        )
        {
            throw ArchiveErrors.TooLarge(
                $"The entry '{name}' has {length} bytes, for which this process's heap of {heapLimit} bytes has no room"
            );
        }
    }
}
