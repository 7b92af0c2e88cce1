namespace MockFs.Storage;

/// <summary>Gives a <see cref="DirectoryNode"/> its entries when they are first needed. Immutable, and shared between volumes.</summary>
internal abstract class DirectorySource
{
    public abstract IEnumerable<(string Name, Blueprint Blueprint)> List();

    /// <summary>Whether <see cref="Find"/> can answer for such a volume, which saves listing a large directory.</summary>
    public virtual bool FindsByName(NameComparer names) => false;

    public virtual (string Name, Blueprint Blueprint)? Find(string name) => throw new NotSupportedException();

    /// <summary>This source without some of its names.</summary>
    public DirectorySource Except(HashSet<string> names) => names.Count == 0 ? this : new Remainder(this, names);

    private sealed class Remainder(DirectorySource whole, HashSet<string> hidden) : DirectorySource
    {
        public override IEnumerable<(string Name, Blueprint Blueprint)> List() => whole.List().Where(entry => !hidden.Contains(entry.Name));

        public override bool FindsByName(NameComparer names) => whole.FindsByName(names);

        public override (string Name, Blueprint Blueprint)? Find(string name) => hidden.Contains(name) ? null : whole.Find(name);
    }
}
