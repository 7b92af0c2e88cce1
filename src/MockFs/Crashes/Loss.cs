namespace MockFs.Crashes;

/// <summary>One kind of loss, which a <see cref="Sampler"/> tries at many moments.</summary>
/// <param name="IsPossible">Whether it can happen at a moment.</param>
/// <param name="Apply">Turns a crash that loses nothing into one with this loss.</param>
/// <param name="HasVariants">Whether it takes chances, so that one moment is worth trying again.</param>
internal sealed record Loss(
    Func<Timeline, Moment, bool> IsPossible,
    Func<Crash, Random, Crash> Apply,
    bool HasVariants = false
)
{
    private static readonly Loss Nothing = new(Always, (crash, _) => crash);

    private static readonly Loss EndOfLastWrite = new(
        (timeline, moment) => timeline.LongWriteBefore(moment) is not null,
        CutLastWriteShort,
        HasVariants: true
    );

    public static Loss[] OfAKill { get; } = [Nothing, EndOfLastWrite];

    /// <summary>The likeliest to show a bug come first.</summary>
    public static Loss[] OfAPowerLoss { get; } =
    [
        new(Always, (crash, _) => WithoutWrites(crash)),
        new(HasUnsavedSteps, (crash, _) => WithoutAnything(crash)),
        EndOfLastWrite,
        new(HasUnsavedFiles, (crash, _) => WithOnlyLengths(crash)),
        new(HasUnsavedFiles, TearOneWrite, HasVariants: true),
        Nothing with
        {
            IsPossible = HasUnsavedFiles,
        },
        new(HasUnsavedFiles, LoseOneWrite, HasVariants: true),
        new(HasUnsavedFiles, LoseEndOfOneFile, HasVariants: true),
        new(HasUnsavedSteps, LoseLastSteps, HasVariants: true),
        new(HasUnsavedFiles, LoseAtRandom, HasVariants: true),
    ];

    private static bool Always(Timeline timeline, Moment moment) => true;

    private static bool HasUnsavedFiles(Timeline timeline, Moment moment) =>
        !moment.UnsavedFiles.IsEmpty;

    private static bool HasUnsavedSteps(Timeline timeline, Moment moment) => moment.HasUnsavedSteps;

    private static Crash WithoutWrites(Crash crash) =>
        crash with
        {
            Keeps = (_, _) => false,
            LengthOf = _ => 0,
        };

    private static Crash WithOnlyLengths(Crash crash) => crash with { Keeps = (_, _) => false };

    private static Crash WithoutAnything(Crash crash) =>
        WithoutWrites(crash) with
        {
            FirstLost = crash.Moment.FirstLostKeeping(_ => 0),
        };

    private static Crash CutLastWriteShort(Crash crash, Random random)
    {
        var write = crash.Timeline.LongWriteBefore(crash.Moment)!;
        var first = write.Start / crash.Timeline.SectorSize;
        var count = crash.Timeline.FileOf(write.Node!).CountSectors(write);
        return crash.CuttingShort(write, first + random.NextInt64(1, count));
    }

    /// <summary>Loses one sector of a write, or all of it up to that one, or from that one on.</summary>
    private static Crash TearOneWrite(Crash crash, Random random)
    {
        var victim = PickWrite(crash, random);
        var tear = PickSector(crash, victim, random);
        var (firstSector, lastSector) = random.Next(3) switch
        {
            0 => (tear, tear),
            1 => (0, tear),
            _ => (tear, long.MaxValue),
        };
        return crash with
        {
            Keeps = (write, sector) =>
                write != victim || sector < firstSector || sector > lastSector,
        };
    }

    private static Crash LoseOneWrite(Crash crash, Random random)
    {
        var victim = PickWrite(crash, random);
        return crash with { Keeps = (write, _) => write != victim };
    }

    /// <summary>One file is as it was before one of its writes, and the others are whole.</summary>
    private static Crash LoseEndOfOneFile(Crash crash, Random random)
    {
        var victim = PickWrite(crash, random);
        return crash with
        {
            Keeps = (write, _) => write.Node != victim.Node || write.Index < victim.Index,
            LengthOf = file =>
                file.Node == victim.Node ? LengthBefore(victim, file, crash) : long.MaxValue,
        };
    }

    private static Crash LoseLastSteps(Crash crash, Random random)
    {
        var steps = crash.Moment.UnsavedSteps;
        var drives = Enumerable
            .Range(0, steps.Length)
            .Where(drive => !steps[drive].IsEmpty)
            .ToList();
        var victim = drives[random.Next(drives.Count)];
        var kept = PickRecent(steps[victim].Count, random);
        return crash with
        {
            FirstLost = crash.Moment.FirstLostKeeping(drive =>
                drive == victim ? kept : int.MaxValue
            ),
        };
    }

    private static Crash LoseAtRandom(Crash crash, Random random)
    {
        if (crash.Moment.HasUnsavedSteps && random.Next(2) == 0)
        {
            crash = LoseLastSteps(crash, random);
        }

        // The choices are hashes and not draws, since a state is worked out in the order of its reads.
        var salt = random.NextInt64();
        var keptOfSixteen = (ulong)random.Next(1, 16);
        var before = crash;
        return crash with
        {
            Keeps = (write, sector) => Hash.Of(salt, write.Index, sector) % 16 < keptOfSixteen,
            LengthOf = file =>
                PickLength(before, file, new Random((int)Hash.Of(salt, file.Node.Id))),
        };
    }

    /// <summary>Half of the files have their whole length. The others end before an append, or within it.</summary>
    private static long PickLength(Crash crash, FileHistory file, Random random)
    {
        var firstLost = crash.FirstLostOf(file);
        var first = file.Appends.CountBefore(file.LengthFixedAt(crash.Moment.Point, firstLost));
        var count = file.Appends.CountBefore(firstLost) - first;
        if (count <= 0 || random.Next(2) == 0)
        {
            return long.MaxValue;
        }

        var append = file.Appends[first + PickRecent(count, random)];
        var sectorStart = PickSector(crash, append, random) * file.SectorSize;
        return sectorStart > Math.Max(append.Start, append.LengthBefore)
            ? sectorStart
            : append.LengthBefore;
    }

    /// <summary>
    /// The file's length before a write. If a resize or a flush has fixed the length since, 0, which stands
    /// for the least possible.
    /// </summary>
    private static long LengthBefore(Event write, FileHistory file, Crash crash) =>
        write.Index < file.LengthFixedAt(crash.Moment.Point, crash.FirstLostOf(file))
            ? 0
            : write.LengthBefore;

    /// <summary>An unsaved write: half of the time one of the file that was written last.</summary>
    private static Event PickWrite(Crash crash, Random random)
    {
        var files = crash.Moment.UnsavedFiles;
        var point = crash.Moment.Point;
        var file = files[PickRecent(files.Count, random)];
        var lastChanged = crash.Timeline.LastBefore(crash.Moment)?.Node;
        var latest = lastChanged is null ? null : crash.Timeline[lastChanged] as FileHistory;
        if (latest is not null && files.Contains(latest) && random.Next(2) == 0)
        {
            file = latest;
        }

        var count = file.CountRecentWrites(point);
        var firstUnsaved = file.Writes.CountBefore(point) - count;
        return file.Writes[firstUnsaved + PickRecent(count, random)];
    }

    private static long PickSector(Crash crash, Event write, Random random) =>
        (write.Start / crash.Timeline.SectorSize)
        + random.NextInt64(crash.Timeline.FileOf(write.Node!).CountSectors(write));

    /// <summary>A position in a list. The last is as likely as the two before it, and as the four before those.</summary>
    private static int PickRecent(int count, Random random) =>
        count - Math.Min(count, (int)Math.Pow(count + 1.0, random.NextDouble()));
}
