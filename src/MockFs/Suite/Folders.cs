using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// Lists a folder for the <see cref="Overlay"/>, when some of its entries are on the disk and some
/// in memory.
/// </summary>
internal sealed class Folders(Mount mount, Shadows shadows)
{
    private readonly Volume volume = mount.Volume;

    /// <summary>The entries of the folder at which a walk has ended. See <see cref="IOverlay.List"/>.</summary>
    public (string Name, NodeInfo Info)[]? List(Walk walk, bool onlyNames)
    {
        if (!walk.HasArrived || walk.End.Entry?.Node is not DirectoryNode directory)
        {
            return null;
        }

        var folder = walk.End.Shadow;
        var real = folder is null ? [] : ListReal(walk, folder);
        var onBothSides = folder is null ? [] : NamesOnBothSides(folder, real);
        foreach (var name in onBothSides)
        {
            var place = walk.Step(folder!, name);
            if (onlyNames && place.Entry?.Node is FileNode && IsFileIn(real, name))
            {
                // Whichever version counts, there is a file of that name.
                walk.Overlook();
            }

            if (walk.Conflict is not null)
            {
                return null;
            }
        }

        lock (volume.Gate)
        {
            return walk.Conflict is null ? Merge(directory, folder, real) : null;
        }
    }

    /// <summary>Fetches one entry of a real folder, if it has any, so that the volume knows that it is not empty.</summary>
    public void FetchOne(Walk walk, Shadow folder)
    {
        foreach (var name in AllNames(walk, folder))
        {
            if (walk.Conflict is not null || Fetch(walk, folder, name).Entry is not null)
            {
                return;
            }
        }
    }

    /// <summary>Fetches all that is below a real folder, and returns it.</summary>
    public List<Shadow> FetchAll(Walk walk, Shadow top)
    {
        List<Shadow> fetched = [];
        var pending = new Stack<Shadow>([top]);
        while (pending.TryPop(out var folder))
        {
            foreach (var name in AllNames(walk, folder))
            {
                if (walk.Conflict is not null)
                {
                    break;
                }

                if (Fetch(walk, folder, name).Shadow is { } shadow)
                {
                    fetched.Add(shadow);
                    if (shadow.Entry.Node is DirectoryNode)
                    {
                        pending.Push(shadow);
                    }
                }
            }
        }

        return fetched;
    }

    private static Place Fetch(Walk walk, Shadow folder, string name)
    {
        var place = walk.Step(folder, name);
        if (place.IsUnknown)
        {
            walk.Refuse(Conflict.Unreadable(folder.Path));
        }

        return place;
    }

    private static bool IsFileIn(List<(string Name, NodeInfo Info)> real, string name) =>
        real.Exists(entry => entry.Name == name && entry.Info.Kind == EntryKind.File);

    /// <summary>A place that the user has made real is left out, or a recursive delete would go on into it.</summary>
    private List<(string Name, NodeInfo Info)> ListReal(Walk walk, Shadow folder)
    {
        if (Disk.Host.List(folder.Path) is not { } real)
        {
            walk.Refuse(Conflict.Unreadable(folder.Path));
            return [];
        }

        if (mount.Passthrough.Length > 0)
        {
            real.RemoveAll(entry => mount.PassesThrough(Path.Join(folder.Path, entry.Name)));
        }

        return real;
    }

    private string[] AllNames(Walk walk, Shadow folder)
    {
        var real = ListReal(walk, folder).Select(entry => entry.Name);
        lock (volume.Gate)
        {
            return
            [
                .. folder.Children.Select(child => child.Name).Union(real, volume.NameComparer),
            ];
        }
    }

    private string[] NamesOnBothSides(Shadow folder, List<(string Name, NodeInfo Info)> real)
    {
        lock (volume.Gate)
        {
            var clashing = real.Select(entry => entry.Name)
                .Where(name => folder.Directory.Find(name) is not null);
            return
            [
                .. folder.Children.Select(child => child.Name).Union(clashing, volume.NameComparer),
            ];
        }
    }

    private (string Name, NodeInfo Info)[]? Merge(
        DirectoryNode directory,
        Shadow? folder,
        List<(string Name, NodeInfo Info)> real
    )
    {
        if (volume.ReadListing(directory, entry => entry) is not { } inMemory)
        {
            return null;
        }

        var merged = new Dictionary<string, (string Name, NodeInfo Info)>(volume.NameComparer);
        foreach (var entry in real.Where(entry => folder!.Find(entry.Name) is null))
        {
            merged[entry.Name] = entry;
        }

        // A real entry's copy has its name as some call spelled it, but a listing must show the disk's spelling.
        var spellings = volume.NameComparer.IsExact
            ? null
            : real.Select(entry => entry.Name).ToHashSet(volume.NameComparer);
        foreach (var entry in inMemory)
        {
            var name = entry.Name;
            if (shadows.Of(entry) is { Original.IsMade: false } shadow)
            {
                if (mount.PassesThrough(shadow.Path))
                {
                    continue;
                }

                if (spellings is not null && spellings.TryGetValue(name, out var spelling))
                {
                    name = spelling;
                }
            }

            merged[name] = (name, entry.Node.Info);
        }

        var order = volume.Traits.ListingOrder ?? StringComparer.Ordinal;
        return [.. merged.Values.OrderBy(entry => entry.Name, order)];
    }
}
