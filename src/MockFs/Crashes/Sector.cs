namespace MockFs.Crashes;

/// <summary>One sector of a file, which the disk writes whole or not at all.</summary>
internal sealed class Sector
{
    public List<Event> Writes { get; } = [];

    /// <summary>The flushes of a range that have saved it.</summary>
    public List<Event> Flushes { get; } = [];

    /// <summary>The first offset in the file that any of the writes has in this sector.</summary>
    public long Start { get; set; } = long.MaxValue;

    /// <summary>The offset after the last.</summary>
    public long End { get; set; }

    public static long RoundUp(long offset, int size) => (offset + size - 1) / size * size;
}
