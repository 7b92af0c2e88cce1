namespace MockFs.Tests.Crashes;

/// <summary>The crash model by brute force, on plain lists: every point, every prefix of the ordered changes, and every subset of the written sectors.</summary>
internal sealed class Reference
{
    public const int SectorSize = 2;

    private readonly List<Change> log = [];
    private readonly Dictionary<string, int> names = new() { ["a"] = 0 };
    private readonly List<int> lengths = [Original.Length];

    public static byte[] Original => [9, 9, 9];

    public static string Describe(int marks, IEnumerable<(string Name, byte[] Bytes)> files) =>
        $"{marks} marks: {string.Join(' ', files.OrderBy(file => file.Name).Select(file => $"{file.Name}={Convert.ToHexString(file.Bytes)}"))}";

    public bool Has(string name) => names.ContainsKey(name);

    public void Create(string name)
    {
        lengths.Add(0);
        names[name] = lengths.Count - 1;
        log.Add(new("names") { Names = new(names) });
    }

    public void Move(string from, string to)
    {
        names.Remove(from, out var file);
        names[to] = file;
        log.Add(new("names") { Names = new(names) });
    }

    public void Delete(string name)
    {
        names.Remove(name);
        log.Add(new("names") { Names = new(names) });
    }

    public void Resize(string name, int length)
    {
        log.Add(new("length", names[name], lengths[names[name]], length));
        lengths[names[name]] = length;
    }

    public void Write(string name, int offset, int count, byte value)
    {
        if (offset + count > lengths[names[name]])
        {
            Resize(name, offset + count);
        }

        foreach (
            var sector in Enumerable.Range(offset, count).GroupBy(position => position / SectorSize)
        )
        {
            log.Add(new("bytes", names[name], sector.Min(), sector.Max() + 1, value));
        }
    }

    public void Flush(string name) => log.Add(new("flush", names[name]));

    public void Mark() => log.Add(new("mark"));

    public HashSet<string> AllStates()
    {
        var states = new HashSet<string>();
        for (var point = 0; point <= log.Count; point++)
        {
            var past = log[..point];
            var loose = past.Where(
                    (change, index) =>
                        change.Kind == "bytes"
                        && !past[index..]
                            .Exists(later => later.Kind == "flush" && later.File == change.File)
                )
                .ToList();
            for (
                var prefix = past.FindLastIndex(change => change.Kind == "flush") + 1;
                prefix <= point;
                prefix++
            )
            {
                for (var subset = 0; subset < 1 << loose.Count; subset++)
                {
                    var lost = loose.Where((_, index) => (subset & (1 << index)) == 0).ToList();

                    // A sector that is on the disk holds all that was written to it before.
                    if (
                        !lost.Exists(gone =>
                            loose
                                .Except(lost)
                                .Any(kept =>
                                    kept.File == gone.File
                                    && kept.From / SectorSize == gone.From / SectorSize
                                    && past.IndexOf(kept) > past.IndexOf(gone)
                                )
                        )
                    )
                    {
                        states.Add(Play(past, prefix, lost));
                    }
                }
            }
        }

        return states;
    }

    private static string Play(List<Change> past, int prefix, List<Change> lost) =>
        Describe(
            past.Count(change => change.Kind == "mark"),
            (
                past[..prefix].FindLast(change => change.Kind == "names")?.Names
                ?? new() { ["a"] = 0 }
            ).Select(name => (name.Key, Read(name.Value, past, prefix, lost)))
        );

    private static byte[] Read(int file, List<Change> past, int prefix, List<Change> lost)
    {
        var (disk, length, reach) = (new byte[32], file == 0 ? Original.Length : 0, 32);
        Original.AsSpan(0, length).CopyTo(disk);
        foreach (var change in past.Where(change => change.File == file))
        {
            if (change.Kind == "length" && past.IndexOf(change) < prefix)
            {
                disk.AsSpan(length = change.To).Clear();
            }
            else if (change.Kind == "length" && change.To < change.From)
            {
                reach = Math.Min(reach, change.To);
            }
            else if (change.Kind == "bytes" && !lost.Contains(change) && change.From < reach)
            {
                disk.AsSpan(change.From..Math.Min(change.To, reach)).Fill(change.Value);
            }
        }

        return disk[..length];
    }

    private sealed class Change(
        string kind,
        int file = -1,
        int from = 0,
        int to = 0,
        byte value = 0
    )
    {
        public string Kind => kind;

        public int File => file;

        public int From => from;

        public int To => to;

        public byte Value => value;

        public Dictionary<string, int> Names { get; init; }
    }
}
