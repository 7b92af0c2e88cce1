namespace MockFs.Tests.Crashes;

/// <summary>
/// The rules of docs/crashes.md by brute force, on plain lists: every point, every prefix of the ordered changes, every length
/// of each file, and every subset of the written sectors. It shares nothing with the product.
/// </summary>
internal sealed class Reference
{
    public const int SectorSize = 2;

    private readonly List<Change> log = [];
    private readonly Dictionary<string, int> names = new() { ["a"] = 0 };
    private readonly List<int> lengths = [Original.Length];

    private enum Kind
    {
        Names,
        Resize,

        /// <summary>One sector's part of a write.</summary>
        Bytes,
        Flush,
        Mark,
    }

    public static byte[] Original => [9, 9, 9];

    public static string Describe(int marks, IEnumerable<(string Name, byte[] Bytes)> files) =>
        $"{marks} marks: {string.Join(' ', files.OrderBy(file => file.Name).Select(file => $"{file.Name}={Convert.ToHexString(file.Bytes)}"))}";

    public bool Has(string name) => names.ContainsKey(name);

    public void Create(string name)
    {
        lengths.Add(0);
        names[name] = lengths.Count - 1;
        Add(new(Kind.Names, names[name]) { Names = new(names) });
    }

    public void Move(string from, string to)
    {
        names.Remove(from, out var file);
        names[to] = file;
        Add(new(Kind.Names, file) { Names = new(names) });
    }

    public void Delete(string name)
    {
        names.Remove(name, out var file);
        Add(new(Kind.Names, file) { Names = new(names) });
    }

    public void Resize(string name, int length)
    {
        var file = names[name];
        if (length < lengths[file] && length % SectorSize != 0)
        {
            var end = Math.Min(lengths[file], RoundUp(length));
            Add(
                new(Kind.Bytes, file)
                {
                    Before = lengths[file],
                    From = length,
                    To = end,
                    IsZeroing = true,
                }
            );
            log[^1].WriteEnd++;
        }

        if (length != lengths[file])
        {
            Add(new(Kind.Resize, file) { Before = lengths[file], To = length });
            lengths[file] = length;
        }
    }

    public void Write(string name, int offset, int count, byte value)
    {
        var file = names[name];
        var start = log.Count;
        foreach (var sector in Enumerable.Range(offset, count).GroupBy(at => at / SectorSize))
        {
            var (from, to) = (sector.Min(), sector.Max() + 1);
            Add(
                new(Kind.Bytes, file)
                {
                    Before = lengths[file],
                    From = from,
                    To = to,
                    Value = value,
                }
            );
            lengths[file] = Math.Max(lengths[file], to);
        }

        log[start..].ForEach(part => part.WriteEnd = log.Count);
    }

    public void Flush(string name, int from = 0, int to = int.MaxValue)
    {
        var file = names[name];
        var own = log.FindAll(change => change.File == file && change.Kind != Kind.Flush);
        var saved = own.FindAll(change =>
            change.Kind == Kind.Bytes
            && change.Sector >= from / SectorSize
            && change.Sector <= (to - 1) / SectorSize
        );
        var fresh = saved.Except(log.SelectMany(change => change.Saved));
        var length =
            to == int.MaxValue
                ? lengths[file]
                : Math.Min(lengths[file], fresh.Max(part => part.IsZeroing ? 0 : part.To));

        // A write in place counts only as an old file's first, and an append only if the saved length needs it.
        var first = file == 0 ? own.Find(change => change.Kind != Kind.Names) : null;
        var latest = own.FindLast(change =>
            change.Kind != Kind.Bytes
            || change == first
            || (change.Appends && change.Before < length)
        );
        Add(
            new(Kind.Flush, file)
            {
                Saved = saved,
                To = length,
                SavesUpTo = latest?.WriteEnd ?? 0,
            }
        );
    }

    public void Mark() => Add(new(Kind.Mark, -1));

    /// <summary>A kill keeps everything up to some point, which may be inside a write.</summary>
    public HashSet<string> StatesAfterAKill() =>
        [
            .. Enumerable
                .Range(0, log.Count + 1)
                .Where(point => point == 0 || !log[point - 1].IsZeroing)
                .Select(point => log[..point])
                .Select(past =>
                    Describe(
                        CountMarks(past),
                        NamesAt(past.Count)
                            .Select(name =>
                                (
                                    name.Key,
                                    Read(name.Value, past, past.Count, [])[
                                        ..LengthAt(name.Value, past.Count)
                                    ]
                                )
                            )
                    )
                ),
        ];

    public HashSet<string> StatesAfterAPowerLoss()
    {
        var states = new HashSet<string>();
        for (var point = 0; point <= log.Count; point++)
        {
            var past = log[..point];
            var safe = past.Select(change => change.SavesUpTo).Append(0).Max();
            for (var prefix = safe; prefix <= point; prefix++)
            {
                IEnumerable<(string, byte[])[]> trees =
                [
                    [],
                ];
                foreach (var (name, file) in NamesAt(prefix))
                {
                    var contents = Contents(file, past, prefix).ToList();
                    trees = trees.SelectMany(
                        _ => contents,
                        (tree, bytes) => tree.Append((name, bytes)).ToArray()
                    );
                }

                states.UnionWith(trees.Select(tree => Describe(CountMarks(past), tree)));
            }
        }

        return states;
    }

    private static int RoundUp(int offset) => (offset + SectorSize - 1) / SectorSize * SectorSize;

    private static int CountMarks(List<Change> past) =>
        past.Count(change => change.Kind == Kind.Mark);

    private static byte[] Read(int file, List<Change> past, int prefix, List<Change> lost)
    {
        var (disk, reach) = (new byte[32], 32);
        (file == 0 ? Original : []).CopyTo(disk, 0);
        foreach (var change in past.Where(change => change.File == file))
        {
            if (change.Kind == Kind.Resize && change.Index < prefix)
            {
                disk.AsSpan(RoundUp(change.To)).Clear();
            }
            else if (change.Kind == Kind.Resize && change.To < change.Before)
            {
                reach = Math.Min(reach, RoundUp(change.To));
            }
            else if (change.Kind == Kind.Bytes && !lost.Contains(change) && change.From < reach)
            {
                disk.AsSpan(change.From..Math.Min(change.To, reach)).Fill(change.Value);
            }
        }

        return disk;
    }

    private void Add(Change change)
    {
        change.Index = log.Count;
        change.WriteEnd = log.Count + 1;
        log.Add(change);
    }

    private Dictionary<string, int> NamesAt(int prefix) =>
        log[..prefix].FindLast(change => change.Kind == Kind.Names)?.Names ?? new() { ["a"] = 0 };

    private int LengthAt(int file, int prefix) =>
        log[..prefix]
            .FindLast(change =>
                change.File == file && (change.Kind == Kind.Resize || change.Appends)
            )
            ?.To
        ?? (file == 0 ? Original.Length : 0);

    private IEnumerable<byte[]> Contents(int file, List<Change> past, int prefix)
    {
        var loose = past.Where(change => change.File == file && change.Kind == Kind.Bytes)
            .Except(past.SelectMany(change => change.Saved))
            .ToList();
        var lengthsOnDisk = Lengths(file, past, prefix);
        for (var subset = 0; subset < 1 << loose.Count; subset++)
        {
            var lost = loose.Where((_, index) => (subset & (1 << index)) == 0).ToList();

            // A sector that is on the disk holds all that was written to it before.
            var kept = loose.Except(lost).ToList();
            if (
                !lost.Exists(gone =>
                    kept.Exists(later => later.Sector == gone.Sector && later.Index > gone.Index)
                )
            )
            {
                var disk = Read(file, past, prefix, lost);
                foreach (var length in lengthsOnDisk)
                {
                    yield return disk[..length];
                }
            }
        }
    }

    /// <summary>From the last resize or flush on, the end of any append, or of a sector that was written since the file was last safe.</summary>
    private List<int> Lengths(int file, List<Change> past, int prefix)
    {
        var own = past.FindAll(change => change.File == file);
        var resized = own.FindLast(change => change.Kind == Kind.Resize && change.Index < prefix);
        var since = own.FindAll(change => change.Index > (resized?.Index ?? -1));
        var least = LeastLength(file, own, prefix);
        var safe = own.FindLast(flush =>
            flush.Kind == Kind.Flush && IsWhollySaved(file, flush.Index + 1)
        );
        var written = own.Where(change =>
            change.Kind == Kind.Bytes && change.Index > (safe?.Index ?? -1)
        );
        var ends = since
            .Where(change => change.Appends && change.Index < prefix)
            .SelectMany(append => new[] { RoundUp(append.Before), append.To });
        return
        [
            .. ends.Concat(written.Select(part => (part.Sector + 1) * SectorSize))
                .Where(length => length > least && length <= LengthAt(file, prefix))
                .Append(least),
        ];
    }

    private bool IsWhollySaved(int file, int point)
    {
        var own = log[..point].FindAll(change => change.File == file);
        var unsaved = own.Where(change => change.Kind == Kind.Bytes)
            .Except(own.SelectMany(change => change.Saved));
        return !unsaved.Any() && LeastLength(file, own, point) == LengthAt(file, point);
    }

    private int LeastLength(int file, List<Change> own, int prefix)
    {
        var resized = own.FindLast(change => change.Kind == Kind.Resize && change.Index < prefix);
        return own.Where(change =>
                change.Kind == Kind.Flush && change.Index > (resized?.Index ?? -1)
            )
            .Select(flush => flush.To)
            .Append(resized?.To ?? LengthAt(file, 0))
            .Max();
    }

    private sealed class Change(Kind kind, int file)
    {
        public Kind Kind => kind;

        public int File => file;

        public int Index { get; set; }

        /// <summary>The index after the last part of the same operation.</summary>
        public int WriteEnd { get; set; }

        /// <summary>The file's length before.</summary>
        public int Before { get; init; }

        public int From { get; init; }

        /// <summary>The end of the bytes, the new length, or the length that a flush saves.</summary>
        public int To { get; init; }

        public byte Value { get; init; }

        public bool IsZeroing { get; init; }

        public Dictionary<string, int> Names { get; init; }

        /// <summary>The bytes that a flush saves.</summary>
        public List<Change> Saved { get; init; } = [];

        /// <summary>How many changes a flush puts safely in the journal.</summary>
        public int SavesUpTo { get; init; }

        public int Sector => From / SectorSize;

        public bool Appends => Kind == Kind.Bytes && To > Before;
    }
}
