using MockFs.Inspection;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>The log of a crashable mock: its tree at the start, and every change since. Guarded by the volume's lock.</summary>
internal sealed class History : IHistory
{
    public const int MostEvents = 1_000_000;
    public const long MostBytes = 2L << 30;

    private readonly Volume volume;
    private readonly List<Event> events = [];
    private readonly Dictionary<Node, Origin> origins = [];
    private readonly Dictionary<Node, string> paths = [];
    private int step;
    private int setUps;
    private long bytes;
    private bool isTooLong;

    /// <summary>Starts from the volume's tree as it is now.</summary>
    public History(Volume volume)
    {
        this.volume = volume;
        foreach (var root in volume.Roots)
        {
            var frozen = FrozenDirectory.Freeze(volume, root, Describe);
            foreach (var (node, blueprint) in frozen)
            {
                origins[node] = new(blueprint, []);
            }

            var directories = frozen.Keys.OfType<DirectoryNode>();
            foreach (var entry in directories.SelectMany(directory => directory.Known))
            {
                origins[entry.Node].Names.Add((entry.Parent!, entry.Name));
            }
        }
    }

    /// <summary>A copy that later changes do not disturb.</summary>
    /// <exception cref="InvalidOperationException">It has outgrown the limits.</exception>
    public Timeline Read(int sectorSize, bool hasCapacity)
    {
        lock (volume.Gate)
        {
            BeginStep();
            if (isTooLong)
            {
                throw new InvalidOperationException(
                    $"The mock's history has outgrown the limit of {MostEvents:N0} changes or 2 GiB of bytes, so its crashes cannot be told. "
                        + "Do the set-up in another mock, and install its Snapshot as the crashable one."
                );
            }

            return new Timeline(volume, WithZeroing(sectorSize), origins, sectorSize)
            {
                HasCapacity = hasCapacity,
            };
        }
    }

    public void Mark(string mark)
    {
        lock (volume.Gate)
        {
            BeginStep();
            Add(new(EventKind.Mark, null, mark));
        }
    }

    public void BeginStep()
    {
        if (setUps == 0)
        {
            // A pointer's writes are seen only by looking. They came before whatever comes now, in an
            // order that nobody knows, so they are one step.
            step++;
            volume.StoreViews();
            step++;
        }
    }

    public IDisposable BeginSetUp()
    {
        BeginStep();
        setUps++;
        return new SetUp(this, events.Count);
    }

    public void Found(Entry entry, Blueprint blueprint) =>
        origins[entry.Node] = new(
            blueprint,
            entry.Parent is { } parent ? [(parent, entry.Name)] : []
        );

    public void Named(Entry entry)
    {
        if (!origins.ContainsKey(entry.Node))
        {
            origins[entry.Node] = new(Blueprint.Of(entry.Node, Describe(entry.Node)), []);
        }

        AddName(EventKind.Name, entry);
    }

    public void Unnamed(Entry entry) => AddName(EventKind.Unname, entry);

    public void Wrote(FileNode file, long offset, ReadOnlySpan<byte> written, long before) =>
        AddAlone(WriteOf(file, offset, written, before, isThroughView: false));

    public void WroteThroughView(FileNode file, long offset, ReadOnlySpan<byte> written) =>
        Add(WriteOf(file, offset, written, file.Length, isThroughView: true));

    public void Filled(FileNode file, long before)
    {
        var content = file.Content.Clone();
        var length = 0L;
        AddResize(file, before, 0);
        foreach (var (start, end) in JoinedRanges(content))
        {
            AddAlone(
                new(EventKind.Write, file, PathOf(file))
                {
                    Start = start,
                    End = end,
                    LengthBefore = length,
                    Content = content,
                }
            );
            length = end;
        }

        AddResize(file, length, content.Length);
    }

    public void Resized(FileNode file, long before) => AddResize(file, before, file.Length);

    public void MetadataChanged(Node node)
    {
        // A node that is still being built has no history yet.
        if (origins.ContainsKey(node))
        {
            Add(new(EventKind.SetMetadata, node, PathOf(node)));
        }
    }

    public void Flushed(Node node) => AddAlone(new(EventKind.Flush, node, PathOf(node)));

    public void FlushedRange(Node file, FlushKind kind, long start, long end) =>
        AddAlone(
            new(EventKind.Flush, file, PathOf(file))
            {
                FlushKind = kind,
                Start = start,
                End = end,
            }
        );

    /// <summary>The ranges that hold data, with those that touch made one.</summary>
    private static List<(long Start, long End)> JoinedRanges(Content content)
    {
        var joined = new List<(long Start, long End)>();
        foreach (var range in content.DataRanges())
        {
            if (joined.Count > 0 && joined[^1].End == range.Start)
            {
                joined[^1] = (joined[^1].Start, range.End);
            }
            else
            {
                joined.Add(range);
            }
        }

        return joined;
    }

    /// <summary>
    /// The events, with one more before each truncation that ends inside a sector: the write of zeros that
    /// clears the rest of that sector. It can reach the disk without the truncation.
    /// </summary>
    private Event[] WithZeroing(int sectorSize)
    {
        var all = new List<Event>(events.Count);
        foreach (var change in events)
        {
            var sectorEnd = Sector.RoundUp(change.End, sectorSize);
            var end = Math.Min(change.LengthBefore, sectorEnd);
            if (change is { Kind: EventKind.Resize, IsSetUp: false } && end > change.End)
            {
                var zeros = new Content();
                zeros.SetLength(end);
                all.Add(
                    new(EventKind.Write, change.Node, change.Text)
                    {
                        Index = all.Count,
                        Step = change.Step,
                        Metadata = change.Metadata,
                        Start = change.End,
                        End = end,
                        LengthBefore = change.LengthBefore,
                        Content = zeros,
                        IsZeroing = true,
                    }
                );
            }

            all.Add(change.Index == all.Count ? change : change.At(all.Count));
        }

        return [.. all];
    }

    private Event WriteOf(
        FileNode file,
        long offset,
        ReadOnlySpan<byte> written,
        long before,
        bool isThroughView
    )
    {
        bytes += written.Length;
        var content = new Content();
        content.Write(offset, isTooLong ? default : written, long.MaxValue);
        return new(EventKind.Write, file, PathOf(file))
        {
            Start = offset,
            End = offset + written.Length,
            LengthBefore = before,
            Content = content,
            IsThroughView = isThroughView,
        };
    }

    private MetadataChange Describe(Node node) =>
        Snapshotter.Describe(volume, node.Kind, node.Metadata);

    /// <summary>
    /// A node's path, for messages. A file does not know its names, so this takes an open handle's, or the
    /// last one seen.
    /// </summary>
    private string PathOf(Node node)
    {
        var known = (node as DirectoryNode)?.Entry.GetPath()
            ?? node.Opens?.First!.Path
            ?? paths.GetValueOrDefault(node);
        if (known is not null)
        {
            return known;
        }

        return origins[node].Names is [var (parent, name), ..]
            ? Path.Join(parent.Entry.GetPath(), name)
            : "";
    }

    private void AddName(EventKind kind, Entry entry)
    {
        var path = entry.GetPath();
        var parent = entry.Parent!;
        paths[entry.Node] = path;
        Add(new(kind, entry.Node, path) { Place = (parent, entry.Name, parent.Metadata) });
    }

    private void AddResize(FileNode file, long before, long after)
    {
        if (before != after)
        {
            Add(new(EventKind.Resize, file, PathOf(file)) { LengthBefore = before, End = after });
        }
    }

    /// <summary>Adds an event as a step of its own, unless it is part of a set-up.</summary>
    private void AddAlone(Event change)
    {
        if (setUps > 0)
        {
            Add(change);
            return;
        }

        step++;
        Add(change);
        step++;
    }

    private void Add(Event change)
    {
        isTooLong |= events.Count >= MostEvents || bytes > MostBytes;
        if (isTooLong)
        {
            events.Clear();
            return;
        }

        change.Index = events.Count;
        change.Step = step;
        change.IsSetUp = setUps > 0;
        events.Add(change);
    }

    /// <summary>Ends a set-up, and flushes each file that it has filled.</summary>
    private sealed class SetUp(History history, int first) : IDisposable
    {
        public void Dispose()
        {
            var filled = history
                .events.Skip(first)
                .Where(change => change.Kind is EventKind.Write or EventKind.Resize)
                .Select(change => change.Node!)
                .Distinct()
                .ToList();
            foreach (var file in filled)
            {
                history.Flushed(file);
            }

            history.setUps--;
        }
    }
}
