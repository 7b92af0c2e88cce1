namespace MockFs.Storage;

/// <summary>Gives a <see cref="DirectoryNode"/> its entries when they are first needed. Immutable, and shared between volumes.</summary>
internal abstract class DirectorySource
{
    /// <summary>Whether listing it reads nothing, so that whoever wants the whole tree may.</summary>
    public virtual bool IsInMemory => false;

    /// <summary>The bytes below it that count against a drive's capacity before they are read.</summary>
    public virtual long Stored => 0;

    public abstract IEnumerable<(string Name, Blueprint Blueprint)> List();

    /// <summary>Only the names and kinds, in ordinal order; null unless that is much cheaper than <see cref="List"/>.</summary>
    public virtual ListedName[]? Names() => null;

    /// <summary>Whether <see cref="Find"/> can answer for such a volume, which saves listing a large directory.</summary>
    public virtual bool FindsByName(NameComparer names) => false;

    public virtual (string Name, Blueprint Blueprint)? Find(string name) =>
        throw new NotSupportedException();

    /// <summary>One entry's part of <see cref="Stored"/>.</summary>
    public virtual long StoredIn(string name) => 0;

    /// <summary>This source without some of its names.</summary>
    public DirectorySource Except(HashSet<string> names) =>
        names.Count == 0 ? this : new Remainder(this, names);

    /// <summary>
    /// This source, limited to the <see cref="Names"/> that it has given, so that a name that it gains later
    /// does not show.
    /// </summary>
    public DirectorySource Keeping(ListedName[] names) =>
        this is Listed ? this : new Listed(this, names);

    private sealed class Listed(DirectorySource whole, ListedName[] all) : DirectorySource
    {
        public override IEnumerable<(string Name, Blueprint Blueprint)> List() =>
            all.Select(entry => whole.Find(entry.Name)).OfType<(string, Blueprint)>();

        public override ListedName[] Names() => all;

        public override bool FindsByName(NameComparer names) => whole.FindsByName(names);

        public override (string Name, Blueprint Blueprint)? Find(string name) =>
            Array.BinarySearch(all, new ListedName(name, default)) >= 0 ? whole.Find(name) : null;
    }

    private sealed class Remainder(DirectorySource whole, HashSet<string> hidden) : DirectorySource
    {
        public override bool IsInMemory => whole.IsInMemory;

        public override long Stored { get; } =
            whole.Stored == 0 ? 0 : whole.Stored - hidden.Sum(whole.StoredIn);

        public override long StoredIn(string name) =>
            hidden.Contains(name) ? 0 : whole.StoredIn(name);

        public override IEnumerable<(string Name, Blueprint Blueprint)> List() =>
            whole.List().Where(entry => !hidden.Contains(entry.Name));

        public override ListedName[]? Names() =>
            whole.Names() is { } all
                ? Array.FindAll(all, entry => !hidden.Contains(entry.Name))
                : null;

        public override bool FindsByName(NameComparer names) => whole.FindsByName(names);

        public override (string Name, Blueprint Blueprint)? Find(string name) =>
            hidden.Contains(name) ? null : whole.Find(name);
    }
}
