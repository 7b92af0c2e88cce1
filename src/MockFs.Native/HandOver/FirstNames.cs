using MockFs.OnDisk;

namespace MockFs.Native;

/// <summary>
/// Knows which names the scratch places had before the first child could change them. A child can take a person's file away and make
/// it again, as <c>git stash</c> does, and then it only looks new. Thread-safe.
/// </summary>
internal sealed class FirstNames(Places places, Proofs proofs)
{
    /// <summary>Null for a folder that cannot be listed, or had changed by the time that it was first asked about.</summary>
    private readonly Dictionary<string, HashSet<string>?> byFolder = new(FullPaths.Comparer);
    private long? firstChild;

    /// <summary>Call it before each child starts. The first time, it lists the folders that children usually write in.</summary>
    public void Take()
    {
        lock (byFolder)
        {
            if (firstChild is not null)
            {
                return;
            }

            firstChild = DateTime.UtcNow.Ticks;
            foreach (var place in places.All)
            {
                List(place, isDeep: place == places.Output);
            }
        }
    }

    /// <summary>Whether it is certain that nothing was at a path before the first child.</summary>
    public bool WasVacant(string path)
    {
        var folder = Path.GetDirectoryName(path)!;
        lock (byFolder)
        {
            if (byFolder.TryGetValue(folder, out var names))
            {
                return names?.Contains(Path.GetFileName(path)) == false;
            }

            if (!places.Include(folder))
            {
                return false;
            }

            if (WasVacant(folder))
            {
                return true;
            }

            byFolder[folder] = null;
            if (firstChild is null || Disk.Host.Look(folder)?.ChangeTime < firstChild - Claims.Lag)
            {
                List(folder, isDeep: false);
            }

            return WasVacant(path);
        }
    }

    private bool IsRunsOwn(string path) =>
        proofs.TopsAt(path).Count > 0
        && Disk.Host.Look(path) is { } real
        && proofs.Prove(path, real, null) is not null;

    private void List(string folder, bool isDeep)
    {
        var entries = Disk.Host.List(folder);
        entries?.RemoveAll(entry => IsRunsOwn(Path.Join(folder, entry.Name)));
        byFolder[folder] = entries?.Select(entry => entry.Name).ToHashSet(FullPaths.Comparer);
        foreach (var (name, info) in entries ?? [])
        {
            if (isDeep && info.Kind == EntryKind.Directory)
            {
                List(Path.Join(folder, name), isDeep);
            }
        }
    }
}
