namespace MockFs.Storage;

/// <summary>
/// An immutable copy of a directory's entries, for snapshots and shared trees. Names that the directory had
/// not read yet still come from its own source. Any number of volumes can start from the copy, and each pays
/// only for the entries that it touches.
/// </summary>
internal sealed class FrozenDirectory : DirectorySource
{
    private readonly Dictionary<string, Blueprint> entries;
    private readonly NameComparer names;
    private readonly DirectorySource? rest;

    private FrozenDirectory(
        NameComparer names,
        Dictionary<string, Blueprint> entries,
        DirectorySource? rest
    )
    {
        this.names = names;
        this.entries = entries;
        this.rest = rest;
        Stored = entries.Values.Sum(blueprint => blueprint.Stored) + (rest?.Stored ?? 0);
        Spellings = names.IsExact ? null : entries.Keys.ToHashSet(names);
    }

    public override bool IsInMemory => rest?.IsInMemory != false;

    public override long Stored { get; }

    /// <summary>The names as they are stored, where a look-up may spell them otherwise.</summary>
    private HashSet<string>? Spellings { get; }

    /// <summary>Some entries of a directory that has no source, with all that is below them.</summary>
    public static FrozenDirectory Of(
        Volume volume,
        Entry[] entries,
        Func<Node, MetadataChange> describe
    ) =>
        new(
            volume.NameComparer,
            entries.ToDictionary(
                entry => entry.Name,
                entry => Freeze(volume, entry.Node, describe)[entry.Node],
                volume.NameComparer
            ),
            null
        );

    /// <summary>Describes a directory, and every node in memory below it.</summary>
    /// <param name="volume">Its volume, whose lock is held.</param>
    /// <param name="top">The directory.</param>
    /// <param name="describe">What to keep of a node's metadata.</param>
    public static Dictionary<Node, Blueprint> Freeze(
        Volume volume,
        Node top,
        Func<Node, MetadataChange> describe
    )
    {
        var parentsFirst = new List<Node> { top };
        for (var index = 0; index < parentsFirst.Count; index++)
        {
            if (parentsFirst[index] is DirectoryNode parent)
            {
                parentsFirst.AddRange(parent.Known.Select(entry => entry.Node));
            }
        }

        var frozen = new Dictionary<Node, Blueprint>();
        foreach (var node in Enumerable.Reverse(parentsFirst))
        {
            var blueprint = Blueprint.Of(node, describe(node));
            if (node is DirectoryNode directory)
            {
                var entries = directory.Known.ToDictionary(
                    entry => entry.Name,
                    entry => frozen[entry.Node],
                    volume.NameComparer
                );
                blueprint = blueprint with
                {
                    Source = new FrozenDirectory(volume.NameComparer, entries, directory.Unread),
                };
            }

            frozen[node] = blueprint;
        }

        return frozen;
    }

    public override IEnumerable<(string Name, Blueprint Blueprint)> List() =>
        entries.Select(entry => (entry.Key, entry.Value)).Concat(rest?.List() ?? []);

    public override bool FindsByName(NameComparer names) =>
        names == this.names && rest?.FindsByName(names) != false;

    public override (string Name, Blueprint Blueprint)? Find(string name)
    {
        if (!entries.TryGetValue(name, out var blueprint))
        {
            return rest?.Find(name);
        }

        return Spellings is not null && Spellings.TryGetValue(name, out var spelling)
            ? (spelling, blueprint)
            : (name, blueprint);
    }

    public override long StoredIn(string name) =>
        entries.GetValueOrDefault(name)?.Stored ?? rest?.StoredIn(name) ?? 0;
}
