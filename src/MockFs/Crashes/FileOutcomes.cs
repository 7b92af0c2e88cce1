namespace MockFs.Crashes;

/// <summary>What a crash leaves of one file.</summary>
/// <param name="Length">The file's length.</param>
/// <param name="LastKept">By sector, the last of its unsaved writes that is on the disk. A sector that has none is left out.</param>
internal sealed record FileOutcome(long Length, Dictionary<long, Event> LastKept)
{
    public bool Keeps(Event write, long sector) =>
        write.Index <= LastKept.GetValueOrDefault(sector)?.Index;
}

/// <summary>
/// Numbers all that can become of one file, for <see cref="EveryCrash"/>: any of its lengths, and for each sector within that
/// length, any number of the sector's unsaved writes.
/// </summary>
internal sealed class FileOutcomes
{
    /// <summary>Each sector that has unsaved writes, with those writes, in the file's order.</summary>
    private readonly List<IGrouping<long, Event>> sectors;

    /// <summary>Each length, shortest first, with how many outcomes have it.</summary>
    private readonly List<(long Length, double Count)> lengths = [];

    public FileOutcomes(Crash crash, FileHistory file)
    {
        History = file;
        var point = crash.Moment.Point;
        sectors = FindUnsavedSectors(point);

        var sectorsWithin = 0;
        var count = 1.0;
        foreach (var length in PossibleLengths(point, crash.FirstLostOf(file)))
        {
            while (
                sectorsWithin < sectors.Count
                && sectors[sectorsWithin].Key * file.SectorSize < length
            )
            {
                count *= CountWays(sectors[sectorsWithin]);
                sectorsWithin++;
            }

            lengths.Add((length, count));
            Count += count;
        }
    }

    public FileHistory History { get; }

    public double Count { get; }

    /// <summary>One outcome, by its number. The number first picks a length. What is left of it has a digit for each sector.</summary>
    public FileOutcome Choose(int number)
    {
        var lengthIndex = 0;
        while (number >= lengths[lengthIndex].Count)
        {
            number -= (int)lengths[lengthIndex].Count;
            lengthIndex++;
        }

        var lastKept = new Dictionary<long, Event>();
        for (var index = 0; number > 0; index++)
        {
            var sector = sectors[index];
            var keptWrites = number % CountWays(sector);
            number /= CountWays(sector);
            if (keptWrites > 0)
            {
                lastKept[sector.Key] = sector.ElementAt(keptWrites - 1);
            }
        }

        return new(lengths[lengthIndex].Length, lastKept);
    }

    /// <summary>A sector has none of its unsaved writes, or all of them up to one.</summary>
    private static int CountWays(IGrouping<long, Event> sector) => sector.Count() + 1;

    private List<IGrouping<long, Event>> FindUnsavedSectors(int point)
    {
        var bySector =
            from write in History.RecentWrites(point)
            from number in History.SectorsOf(write)
            where write.Index >= History.SavedUpTo(point, History.Sectors[number])
            group write by number;
        return [.. bySector.OrderBy(sector => sector.Key)];
    }

    /// <summary>A file grows on the disk to the end of an append, of a sector that has been written, or of the one that it ended in.</summary>
    private SortedSet<long> PossibleLengths(int point, int firstLost)
    {
        var (least, most) = History.LengthsAt(point, firstLost);
        var candidates = new SortedSet<long> { least };
        foreach (
            var append in History.Appends.Between(
                History.LengthFixedAt(point, firstLost),
                firstLost
            )
        )
        {
            candidates.Add(Sector.RoundUp(append.LengthBefore, History.SectorSize));
            candidates.Add(append.End);
        }

        foreach (var sector in History.RecentWrites(point).SelectMany(History.SectorsOf))
        {
            candidates.Add((sector + 1) * History.SectorSize);
        }

        candidates.RemoveWhere(length => length != least && (length < least || length > most));
        return candidates;
    }
}
