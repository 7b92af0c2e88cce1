using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// A name on the real disk for which memory answers. While its <see cref="Entry"/> is in place,
/// that is the real entry's copy. Once the tests have deleted or moved it, the name is hidden.
/// The volume's lock guards it.
/// </summary>
internal sealed class Shadow(Shadow? parent, Entry entry, Original original)
{
    private Dictionary<string, Shadow>? children;

    /// <summary>Null for a root.</summary>
    public Shadow? Parent { get; } = parent;

    /// <summary>The real path, which has no link in it.</summary>
    public string Path { get; } = System.IO.Path.Join(parent?.Path, entry.Name);

    public string Name { get; private set; } = entry.Name;

    public Entry Entry { get; private set; } = entry;

    public Original Original { get; } = original;

    public DirectoryNode Directory => (DirectoryNode)Entry.Node;

    public IReadOnlyCollection<Shadow> Children =>
        children?.Values ?? (IReadOnlyCollection<Shadow>)[];

    /// <summary>How many calls and watchers need it just now.</summary>
    public int Users { get; set; }

    public bool IsInPlace =>
        Parent is null
        || (Entry.Parent == Parent.Entry.Node && Entry.Name == Name && Parent.IsInPlace);

    /// <summary>Whether the tests have changed it, or anything below it.</summary>
    public bool HasChanges =>
        !IsInPlace || Original.IsChanged || Children.Any(child => child.HasChanges);

    /// <summary>
    /// Whether dropping it would lose a file of the tests'. A folder's own times, and what is
    /// hidden in it, are no loss.
    /// </summary>
    public bool HoldsTestsFiles =>
        Entry.Node is DirectoryNode directory
            ? Array.Exists(directory.Known, entry => Of(entry)?.HoldsTestsFiles != false)
            : Original.IsChanged;

    /// <summary>Whether memory can let go of it, and leave the name to the disk again.</summary>
    public bool IsIdle =>
        Users == 0
        && Parent is not null
        && Children.Count == 0
        && Entry.Node.Opens is null
        && !HasChanges;

    public Shadow? Find(string name) => children?.GetValueOrDefault(name);

    /// <summary>Null for an entry of this folder that is the tests' own.</summary>
    public Shadow? Of(Entry entry) =>
        Find(entry.Name) is { IsInPlace: true } child && child.Entry == entry ? child : null;

    public void Add(Shadow child, NameComparer names)
    {
        children ??= new(names);
        children.Add(child.Name, child);
    }

    public void Remove(Shadow child) => children!.Remove(child.Name);

    /// <summary>The tests have put a folder of their own where this one was. What was hidden in it stays so.</summary>
    public void HandTo(Entry made)
    {
        Entry = made;
        Name = made.Name;
        Original.HandTo(Directory);
    }
}
