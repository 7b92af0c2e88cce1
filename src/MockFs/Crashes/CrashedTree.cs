using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using MockFs.Config;
using MockFs.Inspection;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>All that a <see cref="Crash"/> leaves on the disk. It visits only the nodes that the history touches, and shares the rest.</summary>
internal sealed class CrashedTree(Crash crash)
{
    /// <summary>A directory with more touched entries than this is worked out as the check looks into it.</summary>
    private const int MostBuiltAtOnce = 32;

    private readonly Timeline timeline = crash.Timeline;

    /// <summary>
    /// Whether directories may be worked out on demand. A <see cref="DirectorySource"/> knows nothing of hard
    /// links, drives or space.
    /// </summary>
    private bool MayBeLazy =>
        !(timeline.HasHardLinks || timeline.HasDrives || timeline.HasCapacity);

    public MockTree ToTree()
    {
        var tree = new MockTree();
        foreach (var root in timeline.Roots)
        {
            tree[Keys.Of(root.Entry.Name)] = ItemOf(root, "", []);
        }

        return tree;
    }

    /// <summary>A directory's entries that the history touches.</summary>
    public ImmutableSortedDictionary<string, Node> EntriesOf(DirectoryHistory directory) =>
        directory.EntriesAt(crash.FirstLostOnDriveOf(directory.Node), crash.Moment.Point);

    /// <summary>Each touched node that has a name, by its full path, parents first.</summary>
    public IEnumerable<(string Path, NodeHistory Node)> Walk()
    {
        var pending = new Queue<(string Path, NodeHistory Node)>(
            timeline.Roots.Select(root => (root.Entry.Name, timeline[root]))
        );
        while (pending.TryDequeue(out var next))
        {
            yield return next;
            if (next.Node is DirectoryHistory directory)
            {
                foreach (var (name, child) in EntriesOf(directory))
                {
                    pending.Enqueue((Path.Join(next.Path, name), timeline[child]));
                }
            }
        }
    }

    /// <summary>
    /// Describes a node for a config. A node that is in <paramref name="firstKeys"/> has been met before, and
    /// becomes a hard link.
    /// </summary>
    private MockItem ItemOf(Node node, string key, Dictionary<Node, string> firstKeys)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!firstKeys.TryAdd(node, key))
        {
            return MockHardLink.Between(key, firstKeys[node]);
        }

        if (timeline[node] is not DirectoryHistory directory)
        {
            return MockItem.From(BlueprintOf(node));
        }

        var entries = EntriesOf(directory);
        var isLazy = MayBeLazy && entries.Count > MostBuiltAtOnce;
        var items = new MockTree
        {
            Source = isLazy ? new LazyDirectory(this, directory) : directory.Untouched,
        };
        if (!isLazy)
        {
            foreach (var (name, child) in entries)
            {
                items[name] = ItemOf(child, Keys.Join(key, name), firstKeys);
            }
        }

        return MockDrive.Of(items, directory.Drive) with
        {
            Metadata = MetadataOf(directory),
        };
    }

    private Blueprint BlueprintOf(Node node)
    {
        var history = timeline[node];
        var blueprint = history.Origin with { Metadata = MetadataOf(history), IsDeclared = true };
        if (history is DirectoryHistory directory)
        {
            return blueprint with { Source = new LazyDirectory(this, directory) };
        }

        if (history is not FileHistory file)
        {
            return blueprint;
        }

        var crashed = new CrashedFile(crash, file);
        return crashed.IsAsAtStart
            ? blueprint
            : blueprint with
            {
                Content = crashed.ToContent(),
                Generator = null,
            };
    }

    private MetadataChange MetadataOf(NodeHistory node) =>
        node.MetadataAt(crash.FirstLostOf(node)) is { } changed
            ? Snapshotter.Describe(timeline.Volume, node.Node.Kind, changed)
            : node.Origin.Metadata;

    private sealed class LazyDirectory(CrashedTree tree, DirectoryHistory directory)
        : DirectorySource
    {
        private readonly ImmutableSortedDictionary<string, Node> entries = tree.EntriesOf(
            directory
        );
        private readonly DirectorySource? untouched = directory.Untouched;

        public override bool IsInMemory => untouched?.IsInMemory != false;

        public override long Stored => untouched?.Stored ?? 0;

        public override long StoredIn(string name) => untouched?.StoredIn(name) ?? 0;

        public override IEnumerable<(string Name, Blueprint Blueprint)> List() =>
            entries
                .Select(entry => (entry.Key, tree.BlueprintOf(entry.Value)))
                .Concat(untouched?.List() ?? []);

        public override bool FindsByName(NameComparer names) =>
            names.IsExact && untouched?.FindsByName(names) != false;

        public override (string Name, Blueprint Blueprint)? Find(string name) =>
            entries.TryGetValue(name, out var node)
                ? (name, tree.BlueprintOf(node))
                : untouched?.Find(name);
    }
}
