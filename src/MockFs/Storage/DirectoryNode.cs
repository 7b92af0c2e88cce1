namespace MockFs.Storage;

/// <summary>
/// A directory: an <see cref="EntryTable"/>, in front of a <see cref="DirectorySource"/> that may still hold entries
/// nobody has asked for.
/// </summary>
internal sealed class DirectoryNode(Volume volume) : Node(EntryKind.Directory)
{
    private EntryTable entries = new(volume.NameComparer);

    /// <summary>The one entry that names this directory.</summary>
    public Entry Entry { get; set; } = null!;

    /// <summary>Where the entries that have not been read yet come from; null once all have been.</summary>
    public DirectorySource? Source { get; set; }

    /// <summary>
    /// The original entries that are gone. They are the past for the <see cref="Journal"/>, and keep a deleted name
    /// from being read from <see cref="Source"/> again.
    /// </summary>
    public Dictionary<string, Node>? Removed { get; set; }

    /// <summary>The bytes that are charged for what <see cref="Source"/> still holds.</summary>
    public long Reserved { get; private set; }

    /// <summary><see cref="Source"/>, without what has been read from it or deleted.</summary>
    public DirectorySource? Unread =>
        Source?.Except(
            new(
                Known
                    .Select(entry => entry.Name)
                    .Concat(Removed?.Keys ?? Enumerable.Empty<string>()),
                volume.NameComparer
            )
        );

    public override long Length => 0;

    public bool IsEmpty
    {
        get
        {
            ReadSource();
            return entries.Count == 0;
        }
    }

    /// <summary>The entries in memory, in ordinal order, without reading the source.</summary>
    public Entry[] Known => entries.Sorted();

    /// <summary>The entries that can be had without reading anything, in ordinal order.</summary>
    public Entry[] InMemory => Source is { IsInMemory: true } ? List() : Known;

    public void Reserve(long bytes)
    {
        Drive.Used += bytes - Reserved;
        Reserved = bytes;
    }

    /// <summary>All the entries, in ordinal order.</summary>
    public Entry[] List()
    {
        ReadSource();
        return entries.Sorted();
    }

    /// <summary>As <see cref="List"/>, but makes no node for an entry that the source can name without one.</summary>
    public IEnumerable<ListedName> Names()
    {
        if (Source?.FindsByName(volume.NameComparer) != true || Source.Names() is not { } offered)
        {
            ReadSource();
            return entries.Names();
        }

        Source = Source.Keeping(offered);
        if (entries.Count == 0 && Removed is null)
        {
            return offered;
        }

        var own = Known.Select(entry => entry.Listed);
        var names = own.UnionBy(
                offered.Where(entry => Removed?.ContainsKey(entry.Name) != true),
                entry => entry.Name
            )
            .ToArray();
        Array.Sort(names, ListedName.Order);
        return names;
    }

    public Entry? Find(ReadOnlySpan<char> name) =>
        entries.Find(name) ?? (Source is null ? null : FindInSource(name.ToString()));

    public void Add(Entry entry)
    {
        entries.Add(entry);
        entry.Parent = this;
        entry.Node.Links++;
        if (entry.Node is DirectoryNode directory)
        {
            directory.Entry = entry;
        }
    }

    public void Remove(Entry entry)
    {
        if (entry.IsOriginal || (Source is not null && !IsOriginal))
        {
            (Removed ??= new(volume.NameComparer))[entry.Name] = entry.Node;
            entry.IsOriginal = false;
        }

        entries.Remove(entry);
        entry.Parent = null;
        entry.Node.Links--;
    }

    /// <summary>Adds an entry as if it had always been there, unless its name is taken or has been deleted.</summary>
    public Entry? Adopt(string name, Blueprint blueprint)
    {
        var entry = entries.Find(name);
        if (entry is null && Removed?.ContainsKey(name) != true)
        {
            Reserve(Math.Max(0, Reserved - blueprint.Stored));
            var node = volume.Build(blueprint, Drive);
            (node.IsOriginal, node.IsFromSource) = (IsOriginal, !blueprint.IsDeclared);
            Add(entry = new Entry(name, node) { IsOriginal = IsOriginal });
            volume.History?.Found(entry, blueprint);
        }

        return entry;
    }

    private Entry? FindInSource(string name)
    {
        if (Source!.FindsByName(volume.NameComparer))
        {
            return Source.Find(name) is var (exactName, blueprint)
                ? Adopt(exactName, blueprint)
                : null;
        }

        ReadSource();
        return entries.Find(name);
    }

    private void ReadSource()
    {
        if (Source is null)
        {
            return;
        }

        foreach (var (name, blueprint) in volume.CheckSpellings(Source.List(), this))
        {
            Adopt(name, blueprint);
        }

        Source = null;
    }
}
