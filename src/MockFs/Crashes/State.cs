using System.Runtime.CompilerServices;
using MockFs.Config;
using MockFs.Inspection;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>What a <see cref="Cut"/> leaves on the disk. It visits only the nodes that the history touches, and shares the rest.</summary>
internal sealed class State(Cut cut)
{
    /// <summary>A file that began larger than this is told apart by what was done to it, and not by all its bytes.</summary>
    private const long LargestHashed = 1024 * 1024;

    private readonly Timeline timeline = cut.Timeline;

    /// <summary>The same for equal states. Times count only where the code has set them.</summary>
    public ulong GetKey()
    {
        var hash = new Hash();
        var seen = new Dictionary<Node, int>();
        hash.Add(cut.Moment.Marks.Count);
        foreach (var (path, node) in Entries())
        {
            hash.Add(path);
            if (!seen.TryAdd(node, seen.Count))
            {
                hash.Add(seen[node]);
                continue;
            }

            var strand = timeline[node];
            var mode = strand.MetadataAt(cut.BoundOf(node))?.Mode ?? strand.Origin.Metadata.Mode;
            hash.Add((long)node.Kind);
            hash.Add(node is LinkNode ? 0 : (long?)mode ?? -1);
            hash.Add(strand.LastLabel(cut.BoundOf(node))?.Index ?? -1);
            hash.Add(strand.Origin.LinkTarget);
            hash.Add(
                node switch
                {
                    FileNode => (long)HashOf(node),
                    DirectoryNode when strand.Origin.Source is not null => node.Id,
                    _ => 0,
                }
            );
        }

        return hash.Value;
    }

    public MockTree ToTree()
    {
        var tree = new MockTree();
        foreach (var root in timeline.Roots)
        {
            tree[Keys.Of(root.Entry.Name)] = Describe(root, "", []);
        }

        return tree;
    }

    /// <summary>Each touched node that has a name, by its full path, parents first.</summary>
    public IEnumerable<(string Path, Node Node)> Entries()
    {
        var pending = new Queue<(string Path, Node Node)>(
            timeline.Roots.Select(root => (root.Entry.Name, (Node)root))
        );
        while (pending.TryDequeue(out var next))
        {
            yield return next;
            foreach (var (name, child) in timeline[next.Node].EntriesAt(cut.BoundOf(next.Node)))
            {
                pending.Enqueue((Path.Join(next.Path, name), child));
            }
        }
    }

    /// <summary>Replays, on a file as it was last flushed, the lengths and sectors that reached the disk.</summary>
    public Content ContentOf(Node file)
    {
        var (strand, bound) = (timeline[file], cut.BoundOf(file));
        var flush = strand.LastFlush(cut.Moment.Point);
        var content = (flush?.Content ?? strand.Origin.Content!).Clone();
        var changes = Unflushed(strand, flush);
        if (changes.Count == 0)
        {
            return content;
        }

        var lastKept = cut.LastKept(changes.Where(change => change.Kind == EventKind.Write));
        var (length, limit) = (
            changes.Find(change => change.Kind == EventKind.Resize)?.Start ?? content.Length,
            long.MaxValue
        );
        var buffer = new byte[
            Math.Min(
                cut.Options.SectorSize,
                changes.Max(change => Math.Max(0, change.End - change.Start))
            )
        ];
        foreach (var change in changes)
        {
            if (change.Kind == EventKind.Resize && change.Index < bound)
            {
                content.SetLength(length = change.End);
            }
            else if (change.Kind == EventKind.Resize)
            {
                // What is written after a file was cut goes to new blocks, which the old length does not lead to.
                limit = change.End < change.Start ? Math.Min(limit, change.End) : limit;
            }
            else
            {
                foreach (
                    var sector in cut.SectorsOf(change)
                        .Where(sector => lastKept.GetValueOrDefault(sector, -1) >= change.Index)
                )
                {
                    var start = Math.Max(change.Start, sector * cut.Options.SectorSize);
                    var end = Math.Min(
                        Math.Min(change.End, limit),
                        (sector + 1) * cut.Options.SectorSize
                    );
                    var bytes = buffer.AsSpan(0, (int)Math.Max(0, end - start));
                    change.Content!.Read(start, bytes);
                    content.Write(start, bytes, long.MaxValue);
                }
            }
        }

        content.SetLength(length);
        return content.Clone();
    }

    private List<Event> Unflushed(Strand strand, Event? flush) =>
        strand.Data[
            Strand.CountBefore(strand.Data, flush?.Index ?? 0)..Strand.CountBefore(
                strand.Data,
                cut.Moment.Point
            )
        ];

    private ulong HashOf(Node file)
    {
        var strand = timeline[file];
        var flush = strand.LastFlush(cut.Moment.Point);
        return Unflushed(strand, flush).Count == 0
            ? strand.Hashes.GetOrAdd(flush?.Index ?? -1, _ => Compute())
            : Compute();

        ulong Compute()
        {
            var (hash, content, original) = (
                new Hash(),
                ContentOf(file),
                strand.Origin.Content!.Length
            );
            if (original <= LargestHashed && strand.Origin.Generator is null)
            {
                hash.Add(content, content.DataRanges());
                return hash.Value;
            }

            var resizes = strand.Data.Where(change =>
                change.Kind == EventKind.Resize && change.Index < cut.BoundOf(file)
            );
            hash.Add(file.Id);
            hash.Add(resizes.Select(resize => resize.End).Append(original).Min());
            hash.Add(
                content,
                strand
                    .Data.Where(change => change.Kind == EventKind.Write)
                    .Select(write => (write.Start, write.End))
                    .Order()
            );
            return hash.Value;
        }
    }

    private MockItem Describe(Node node, string key, Dictionary<Node, string> firstKeys)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!firstKeys.TryAdd(node, key))
        {
            return MockHardLink.Between(key, firstKeys[node]);
        }

        var (strand, bound) = (timeline[node], cut.BoundOf(node));
        var metadata = strand.MetadataAt(bound) is { } changed
            ? Snapshotter.Describe(timeline.Volume, node.Kind, changed)
            : strand.Origin.Metadata;
        if (node is not DirectoryNode)
        {
            var generator =
                Strand.CountBefore(strand.Data, cut.Moment.Point) == 0
                    ? strand.Origin.Generator
                    : null;
            return MockItem.From(
                strand.Origin with
                {
                    Metadata = metadata,
                    Content = node is FileNode ? ContentOf(node) : null,
                    Generator = generator,
                }
            );
        }

        var items = new MockTree { Source = strand.Untouched };
        foreach (var (name, child) in strand.EntriesAt(bound))
        {
            items[name] = Describe(child, Keys.Join(key, name), firstKeys);
        }

        return MockDrive.Of(items, strand.Drive) with
        {
            Metadata = metadata,
        };
    }
}
