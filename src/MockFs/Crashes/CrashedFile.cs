using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>What a crash has left of one write.</summary>
internal enum Fate
{
    Kept,
    Lost,

    /// <summary>The file has grown, but the bytes are missing.</summary>
    OnlyLength,

    /// <summary>Some of the bytes are there.</summary>
    Torn,
}

/// <summary>A file as a <see cref="Crash"/> leaves it. Each sector is worked out when it is read, so a state costs only what its check reads.</summary>
internal sealed class CrashedFile : ByteSource
{
    /// <summary>Up to this many written bytes, a copy is cheaper than working them out at each read.</summary>
    private const long LargestCopied = 64 * 1024;

    private readonly Crash crash;
    private readonly FileHistory history;
    private readonly int point;
    private readonly int bound;
    private readonly Content origin;

    /// <summary>By sector, the index before which its writes are on the disk. It is also the lock.</summary>
    private readonly Dictionary<long, int> keptUpTo = [];

    public CrashedFile(Crash crash, FileHistory history)
    {
        this.crash = crash;
        this.history = history;
        point = crash.Moment.Point;
        bound = crash.BoundOf(history);
        origin = history.Origin.Content!;
        var (least, most) = history.LengthsAt(point, bound);
        Length = least == most ? least : Math.Clamp(crash.LengthOf(history), least, most);
    }

    public long Length { get; }

    public bool IsAsAtStart => history.Changes.CountBefore(point) == 0;

    /// <summary>How much of the file's first content no truncation has taken.</summary>
    private long OriginLength
    {
        get => field = field >= 0 ? field : FindOriginLength();
    } = -1;

    /// <summary>Reading may pin its source, so this is a clone.</summary>
    private Content OwnOrigin => field ??= origin.Clone();

    /// <summary>For each lost truncation, the end of the sectors that it and those before it left to the file.</summary>
    private List<long> LostLengths => field ??= FindLostLengths();

    public override long Measure() => Length;

    public override void Read(long offset, Span<byte> buffer)
    {
        lock (keptUpTo)
        {
            var fromOrigin = (int)Math.Clamp(OriginLength - offset, 0, buffer.Length);
            var count = fromOrigin == 0 ? 0 : OwnOrigin.Read(offset, buffer[..fromOrigin]);
            buffer[count..].Clear();

            var size = history.SectorSize;
            for (var number = offset / size; number * size < offset + buffer.Length; number++)
            {
                if (history.Sectors.TryGetValue(number, out var sector))
                {
                    ReadSector(number, sector, offset, buffer);
                }
            }
        }
    }

    public Content ToContent()
    {
        if (IsAsAtStart)
        {
            return origin.Clone();
        }

        // A source takes no space on its drive, and has no holes.
        var written = (long)history.Sectors.Count * history.SectorSize;
        var isSparse = Length > 2 * (written + origin.Length);
        var countsSpace = crash.Timeline.HasCapacity || history.Node.Drive.Spec is not null;
        return written <= LargestCopied || isSparse || countsSpace
            ? Copy()
            : Content.Of(this, Length);
    }

    public Fate FateOf(Event write)
    {
        // A later resize has made the length of an earlier write beside the point.
        var isOvertaken = write.Index < history.LengthFixedAt(point, bound);
        var reach = isOvertaken ? write.End : Math.Min(Length, EndOnDisk(write));
        var (isAnyKept, isAllKept) = (false, reach == write.End);
        foreach (var number in history.SectorsOf(write))
        {
            var start = Math.Max(write.Start, number * history.SectorSize);
            var isKept = start < reach && IsKept(write, number);
            isAnyKept |= isKept;
            isAllKept &= isKept;
        }

        if (isAnyKept)
        {
            return isAllKept ? Fate.Kept : Fate.Torn;
        }

        var hasGrown =
            write.Appends && !isOvertaken && write.Index < bound && Length > write.LengthBefore;
        return hasGrown ? Fate.OnlyLength : Fate.Lost;
    }

    public bool IsKept(Event write, long sector)
    {
        lock (keptUpTo)
        {
            return write.Index < KeptUpTo(sector);
        }
    }

    private Content Copy()
    {
        var content = origin.Clone();
        content.SetLength(Math.Min(OriginLength, Length));
        var buffer = Array.Empty<byte>();
        foreach (var (_, sector) in history.Sectors.OrderBy(sector => sector.Key))
        {
            var count = (int)Math.Max(0, Math.Min(sector.End, Length) - sector.Start);
            if (count > 0 && sector.Writes[0].Index < point)
            {
                buffer = buffer.Length < count ? new byte[count] : buffer;
                Read(sector.Start, buffer.AsSpan(0, count));
                content.Write(sector.Start, buffer.AsSpan(0, count), long.MaxValue);
            }
        }

        content.SetLength(Length);
        return content.Clone();
    }

    private void ReadSector(long number, Sector sector, long offset, Span<byte> buffer)
    {
        foreach (var (write, end) in VisibleWrites(number, sector))
        {
            var from = Math.Max(Math.Max(write.Start, sector.Start), offset);
            var to = Math.Min(end, offset + buffer.Length);
            if (from < to)
            {
                write.Content!.Read(from, buffer[(int)(from - offset)..(int)(to - offset)]);
            }
        }
    }

    /// <summary>
    /// The writes that make up a sector, oldest first, each with the end of what is left of it. The search goes back until a
    /// write or a truncation has hidden all that is older.
    /// </summary>
    private Stack<(Event Write, long End)> VisibleWrites(long number, Sector sector)
    {
        var visible = new Stack<(Event Write, long End)>(1);
        var truncations = history.Truncations;
        var nextTruncation = truncations.CountBefore(bound) - 1;
        var limit = sector.End;
        for (var next = sector.Writes.CountBefore(KeptUpTo(number)) - 1; next >= 0; next--)
        {
            var write = sector.Writes[next];
            while (
                nextTruncation >= 0
                && truncations[nextTruncation].Index > write.Index
                && limit > sector.Start
            )
            {
                limit = Math.Min(limit, BlocksLeftBy(truncations[nextTruncation--]));
            }

            var end = Math.Min(limit, EndOnDisk(write));
            visible.Push((write, end));
            if (limit <= sector.Start || (write.Start <= sector.Start && end == limit))
            {
                break;
            }
        }

        return visible;
    }

    private int KeptUpTo(long number)
    {
        if (!keptUpTo.TryGetValue(number, out var index))
        {
            keptUpTo[number] = index = FindKeptUpTo(number);
        }

        return index;
    }

    private int FindKeptUpTo(long number)
    {
        var sector = history.Sectors[number];
        var saved = history.SavedUpTo(point, sector);
        for (var next = sector.Writes.CountBefore(point) - 1; next >= 0; next--)
        {
            var write = sector.Writes[next];
            if (write.Index < saved || crash.Keeps(write, number))
            {
                return write.Index + 1;
            }
        }

        return 0;
    }

    /// <summary>What is written after a truncation goes to new blocks. If the truncation is lost, the file does not lead to those.</summary>
    private long EndOnDisk(Event write)
    {
        var lost =
            history.Truncations.CountBefore(write.Index) - history.Truncations.CountBefore(bound);
        return lost <= 0 ? write.End : Math.Min(write.End, LostLengths[lost - 1]);
    }

    /// <summary>A truncation frees whole sectors. The rest of its last one is cleared by a write, which can be lost.</summary>
    private long BlocksLeftBy(Event truncation) =>
        Sector.RoundUp(truncation.End, history.SectorSize);

    private List<long> FindLostLengths()
    {
        var lengths = new List<long>();
        foreach (var truncation in history.Truncations.Between(bound, point))
        {
            var end = BlocksLeftBy(truncation);
            lengths.Add(Math.Min(end, lengths.Count == 0 ? long.MaxValue : lengths[^1]));
        }

        return lengths;
    }

    private long FindOriginLength()
    {
        var length = history.LengthAt(0);
        foreach (var truncation in history.Truncations.Between(0, bound).TakeWhile(_ => length > 0))
        {
            length = Math.Min(length, BlocksLeftBy(truncation));
        }

        return length;
    }
}
