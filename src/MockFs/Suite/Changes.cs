using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// Tells the overlay's entries that the tests have changed from those that only mirror the disk,
/// for the report and for the checks on children. Call it with the volume's lock held.
/// </summary>
internal sealed class Changes(Shadows shadows)
{
    /// <summary>Whether the tests made it, moved it there, or changed a file. A real folder stays the disk's whatever they put in it.</summary>
    public bool IsTests(Entry entry)
    {
        if (shadows.Of(entry)?.Original is not { } original)
        {
            return true;
        }

        return entry.Node is DirectoryNode ? original.IsMade : original.IsChanged;
    }

    public Ownership OwnershipOf(in Lookup found)
    {
        if (found.Entry is { } entry)
        {
            return IsTests(entry) ? Ownership.Entry : Ownership.None;
        }

        var top = found.Parent.Entry;
        while (top.Parent is { } parent && IsTests(parent.Entry))
        {
            top = parent.Entry;
        }

        var isInTemp = top.Parent?.Entry.GetPath() == KnownFolders.Temp;
        return isInTemp && IsTests(top) ? Ownership.TempFolder : Ownership.None;
    }

    /// <summary>The names in a folder under which another process finds something else.</summary>
    public IEnumerable<string> NamesIn(DirectoryNode directory)
    {
        var folder = shadows.Of(directory.Entry);
        var own = directory.Known.Where(entry =>
            folder?.Of(entry) is null || (entry.Node is not DirectoryNode && IsTests(entry))
        );
        var hidden = folder?.Children.Where(child => !child.IsInPlace) ?? [];
        return own.Select(entry => entry.Name).Union(hidden.Select(child => child.Name));
    }

    /// <summary>Whether the tests have changed anything in a folder, at any depth.</summary>
    public bool AreBelow(DirectoryNode directory) =>
        NamesIn(directory).Any()
        || Array.Exists(directory.Known, entry =>
            entry.Node is DirectoryNode inner && AreBelow(inner)
        );

    /// <summary>Every entry that <see cref="IsTests"/>, in the order of their paths.</summary>
    public IEnumerable<Entry> InMemory()
    {
        var pending = new Stack<Entry>(shadows.Roots.Select(root => root.Entry));
        while (pending.TryPop(out var entry))
        {
            if (IsTests(entry))
            {
                yield return entry;
            }

            if (entry.Node is DirectoryNode directory)
            {
                foreach (var inner in Enumerable.Reverse(directory.Known))
                {
                    pending.Push(inner);
                }
            }
        }
    }

    /// <summary>Every real name that the tests have deleted or moved away.</summary>
    public IEnumerable<Shadow> Hidden()
    {
        var pending = new Stack<Shadow>(shadows.Roots);
        while (pending.TryPop(out var shadow))
        {
            if (!shadow.IsInPlace)
            {
                yield return shadow;
            }

            foreach (var child in shadow.Children)
            {
                pending.Push(child);
            }
        }
    }
}
