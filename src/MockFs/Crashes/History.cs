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

            foreach (
                var entry in frozen
                    .Keys.OfType<DirectoryNode>()
                    .SelectMany(directory => directory.Known)
            )
            {
                origins[entry.Node].Names.Add((entry.Parent!, entry.Name));
            }
        }
    }

    /// <summary>A copy that later changes do not disturb.</summary>
    /// <exception cref="InvalidOperationException">It has outgrown the limits.</exception>
    public Timeline Read()
    {
        lock (volume.Gate)
        {
            BeginStep();
            return isTooLong
                ? throw new InvalidOperationException(
                    $"The mock's history has outgrown the limit of {MostEvents:N0} changes or 2 GiB of bytes, so its crashes cannot be told. "
                        + "Do the set-up in another mock, and install its Snapshot as the crashable one."
                )
                : new Timeline(volume, [.. events], origins);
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
            // A pointer's writes are seen only by looking, and came before whatever comes now.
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

    public void Wrote(FileNode file, long offset, ReadOnlySpan<byte> bytes, long before)
    {
        // A memory map's write belongs to no operation.
        step += setUps == 0 ? 1 : 0;
        this.bytes += bytes.Length;
        var content = new Content();
        content.Write(offset, isTooLong ? default : bytes, long.MaxValue);
        Resized(file, before);
        Add(
            new(EventKind.Write, file, PathOf(file))
            {
                Start = offset,
                End = offset + bytes.Length,
                Content = content,
            }
        );
    }

    public void Filled(FileNode file, long before)
    {
        AddResize(file, before, 0);
        var content = file.Content.Clone();
        var ranges = content.DataRanges().ToList();
        AddResize(file, 0, content.Length);
        ranges.ForEach(range =>
            Add(
                new(EventKind.Write, file, PathOf(file))
                {
                    Start = range.Start,
                    End = range.End,
                    Content = content,
                }
            )
        );
    }

    public void Resized(FileNode file, long before) => AddResize(file, before, file.Length);

    public void Relabelled(Node node)
    {
        // A node that is still being built has no history yet.
        if (origins.ContainsKey(node))
        {
            Add(new(EventKind.Relabel, node, PathOf(node)));
        }
    }

    public void Flushed(Node node)
    {
        step += setUps == 0 ? 1 : 0;

        // The file's next write will copy an extent that this shares.
        bytes += Math.Min(node.Length, Extent.UsualLimit);
        Add(
            new(EventKind.Flush, node, PathOf(node))
            {
                Content = (node as FileNode)?.Content.Clone(),
            }
        );
    }

    private MetadataChange Describe(Node node) =>
        Snapshotter.Describe(volume, node.Kind, node.Metadata);

    private string PathOf(Node node) =>
        (node as DirectoryNode)?.Entry.GetPath()
        ?? node.Opens?.First!.Path
        ?? paths.GetValueOrDefault(node)
        ?? (
            origins[node].Names is [var (parent, name), ..]
                ? Path.Join(parent.Entry.GetPath(), name)
                : ""
        );

    private void AddName(EventKind kind, Entry entry) =>
        Add(
            new(kind, entry.Node, paths[entry.Node] = entry.GetPath())
            {
                Place = (entry.Parent!, entry.Name, entry.Parent!.Metadata),
            }
        );

    private void AddResize(FileNode file, long before, long after)
    {
        if (before != after)
        {
            Add(new(EventKind.Resize, file, PathOf(file)) { Start = before, End = after });
        }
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

    /// <summary>Flushes all that the set-up has touched.</summary>
    private sealed class SetUp(History history, int first) : IDisposable
    {
        public void Dispose()
        {
            var touched = history
                .events.Skip(first)
                .Select(change =>
                    change.Kind == EventKind.Write ? change.Node : change.Place?.Node ?? change.Node
                );
            touched.Distinct().ToList().ForEach(node => history.Flushed(node!));
            history.setUps--;
        }
    }
}
