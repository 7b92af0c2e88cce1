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
    private readonly int firstLost;
    private readonly Content origin;

    /// <summary>By sector, the index before which its writes are on the disk. It is also the lock.</summary>
    private readonly Dictionary<long, int> keptUpTo = [];

    private long? originLength;

    public CrashedFile(Crash crash, FileHistory history)
    {
        this.crash = crash;
        this.history = history;
        point = crash.Moment.Point;
        firstLost = crash.FirstLostOf(history);
        origin = history.Origin.Content!;
        var (least, most) = history.LengthsAt(point, firstLost);
        Length = least == most ? least : Math.Clamp(crash.LengthOf(history), least, most);
    }

    public long Length { get; }

    public bool IsAsAtStart => history.Changes.CountBefore(point) == 0;

    /// <summary>How much of the file's first content no truncation has taken.</summary>
    private long OriginLength => originLength ??= FindOriginLength();

    /// <summary>
    /// A clone of the file's first content, since reading may change the state of a content that has a
    /// source.
    /// </summary>
    private Content OwnOrigin => field ??= origin.Clone();

    /// <summary>
    /// For each lost truncation in turn: how much of the file was left after it and those before it, in whole
    /// sectors.
    /// </summary>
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

        // A source would take no space on its drive and have no holes, so where either matters the file is copied.
        var written = (long)history.Sectors.Count * history.SectorSize;
        var isSparse = Length > 2 * (written + origin.Length);
        var countsSpace = crash.Timeline.HasCapacity || history.Node.Drive.Spec is not null;
        return written <= LargestCopied || isSparse || countsSpace
            ? Copy()
            : Content.Of(this, Length);
    }

    public Fate FateOf(Event write)
    {
        // After a later resize or flush, the file's length no longer tells how much of the write arrived.
        var isOvertaken = write.Index < history.LengthFixedAt(point, firstLost);
        var reach = isOvertaken ? write.End : Math.Min(Length, EndOnDisk(write));
        var isAnyKept = false;
        var isAllKept = reach == write.End;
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
            write.Appends && !isOvertaken && write.Index < firstLost && Length > write.LengthBefore;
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
                if (buffer.Length < count)
                {
                    buffer = new byte[count];
                }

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
        var nextTruncation = truncations.CountBefore(firstLost) - 1;

        // How far the truncations that have been passed let a write show.
        var limit = sector.End;
        for (var next = sector.Writes.CountBefore(KeptUpTo(number)) - 1; next >= 0; next--)
        {
            var write = sector.Writes[next];

            // Each truncation between this write and the later ones cuts it, and all before it.
            while (
                nextTruncation >= 0
                && truncations[nextTruncation].Index > write.Index
                && limit > sector.Start
            )
            {
                limit = Math.Min(limit, BlocksLeftBy(truncations[nextTruncation]));
                nextTruncation--;
            }

            var end = Math.Min(limit, EndOnDisk(write));
            visible.Push((write, end));
            var isTruncatedAway = limit <= sector.Start;
            var coversTheRest = write.Start <= sector.Start && end == limit;
            if (isTruncatedAway || coversTheRest)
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
            index = FindKeptUpTo(number);
            keptUpTo[number] = index;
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

    /// <summary>
    /// How far a write can show. What is written after a truncation goes to new blocks, and if the truncation
    /// is lost, the file does not lead to those.
    /// </summary>
    private long EndOnDisk(Event write)
    {
        var keptTruncations = history.Truncations.CountBefore(firstLost);
        var lostBeforeWrite = history.Truncations.CountBefore(write.Index) - keptTruncations;
        if (lostBeforeWrite <= 0)
        {
            return write.End;
        }

        var leftByLastOfThose = LostLengths[lostBeforeWrite - 1];
        return Math.Min(write.End, leftByLastOfThose);
    }

    /// <summary>
    /// The end of the sectors that a truncation leaves. The rest of the last one is cleared by a write of its
    /// own, which can be lost.
    /// </summary>
    private long BlocksLeftBy(Event truncation) =>
        Sector.RoundUp(truncation.End, history.SectorSize);

    private List<long> FindLostLengths()
    {
        var lengths = new List<long>();
        var shortest = long.MaxValue;
        foreach (var truncation in history.Truncations.Between(firstLost, point))
        {
            shortest = Math.Min(shortest, BlocksLeftBy(truncation));
            lengths.Add(shortest);
        }

        return lengths;
    }

    private long FindOriginLength()
    {
        var length = history.LengthAt(0);
        foreach (var truncation in history.Truncations.Between(0, firstLost))
        {
            length = Math.Min(length, BlocksLeftBy(truncation));
            if (length == 0)
            {
                break;
            }
        }

        return length;
    }
}
