namespace MockFs.Storage;

/// <summary>
/// Keeps a file's <see cref="Content"/> in step with the memory behind its mapped views. While a chunk is in that memory,
/// the memory is the truth: reads come from it, writes go to both, and <see cref="WriteBack"/> copies what pointers wrote.
/// The native edge supplies the memory.
/// </summary>
internal abstract class Mapping(Volume volume, FileNode file)
{
    protected const int ChunkSize = 64 * 1024;

    private readonly HashSet<long> loaded = [];

    /// <summary>Makes a range usable by a view.</summary>
    public void Load(long offset, long length)
    {
        var bytes = new byte[ChunkSize];
        for (var chunk = offset / ChunkSize; chunk * ChunkSize < offset + length; chunk++)
        {
            if (loaded.Add(chunk))
            {
                // Pages that are never written to take no memory.
                var data = bytes.AsSpan(0, file.Content.Read(chunk * ChunkSize, bytes));
                if (data.ContainsAnyExcept((byte)0))
                {
                    data.CopyTo(Chunk(chunk));
                }
            }
        }
    }

    /// <summary>Replaces bytes read from the content with what the views hold.</summary>
    public void AfterRead(long offset, Span<byte> buffer)
    {
        for (int done = 0, step; done < buffer.Length; done += step)
        {
            step = Overlap(offset + done, buffer.Length - done, out var memory);
            memory.CopyTo(buffer[done..]);
        }
    }

    /// <summary>Shows in the views what has been written to the content.</summary>
    public void AfterWrite(long offset, ReadOnlySpan<byte> bytes)
    {
        for (int done = 0, step; done < bytes.Length; done += step)
        {
            step = Overlap(offset + done, bytes.Length - done, out var memory);
            bytes.Slice(done, memory.Length).CopyTo(memory);
        }
    }

    /// <summary>Brings the views up to date from <paramref name="offset"/> on, after the content was cut or replaced.</summary>
    public void Reload(long offset)
    {
        foreach (var chunk in loaded.Where(chunk => (chunk + 1) * ChunkSize > offset))
        {
            var start = Math.Max(offset, chunk * ChunkSize);
            var memory = Chunk(chunk)[(int)(start % ChunkSize)..];
            var count = file.Content.Read(start, memory);
            memory[count..].Clear();
        }
    }

    /// <summary>
    /// Stores what pointers have written. With a history, it stores that of all files in one step, since the
    /// order of those writes is not known.
    /// </summary>
    public void Store()
    {
        if (volume.History is { } history)
        {
            history.BeginStep();
        }
        else
        {
            WriteBack();
        }
    }

    /// <summary>Copies to the content the part of each chunk that differs from it.</summary>
    public void WriteBack()
    {
        var stored = new byte[ChunkSize];
        foreach (var chunk in loaded)
        {
            var length = file.Content.Read(chunk * ChunkSize, stored);
            var memory = Chunk(chunk)[..length];
            var start = memory.CommonPrefixLength(stored);
            var end = memory.Length;
            while (end > start && memory[end - 1] == stored[end - 1])
            {
                end--;
            }

            if (end > start)
            {
                volume.StoreMapped(file, (chunk * ChunkSize) + start, memory[start..end]);
            }
        }
    }

    /// <summary>The memory of one loaded chunk.</summary>
    protected abstract Span<byte> Chunk(long index);

    /// <summary>How much of a range lies in its first chunk, and that part's memory, which is empty if it is not loaded.</summary>
    private int Overlap(long offset, int length, out Span<byte> memory)
    {
        var (chunk, start) = Math.DivRem(offset, ChunkSize);
        var count = (int)Math.Min(ChunkSize - start, length);
        memory = loaded.Contains(chunk) ? Chunk(chunk).Slice((int)start, count) : default;
        return count;
    }
}
