using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// Tells the real entries that a child or a native library has made in the scratch places. Such a
/// name was seen to be missing first, so nothing that was there at the start can pass for one. Thread-safe.
/// </summary>
internal sealed class Newcomers(Places places, RunningChildren children)
{
    /// <summary>The starting directory may be a whole repository. What a child makes beyond this stays as protected as any real file.</summary>
    private const int MostListed = 20_000;

    private readonly Dictionary<string, HashSet<string>> namesBefore = new(Places.Comparer);
    private readonly HashSet<string> expected = new(Places.Comparer);
    private readonly int? user = OperatingSystem.IsWindows() ? null : Unix.Native.GetUserId();
    private volatile bool isEmpty = true;
    private bool hasListedAll;

    public bool IsEmpty => isEmpty;

    /// <summary>Call it before each child starts, with the real folders that it is likely to write in.</summary>
    public void ListBeforeChild(IEnumerable<string> folders)
    {
        lock (namesBefore)
        {
            isEmpty = false;
            if (!hasListedAll)
            {
                hasListedAll = true;
                ListBelow(places.Others);
            }

            foreach (var folder in folders.Append(places.Temp).Where(places.Include))
            {
                RememberNames(folder);
            }
        }
    }

    /// <summary>A library is about to make this path, which is missing.</summary>
    public void Expect(string path)
    {
        lock (namesBefore)
        {
            isEmpty = false;
            expected.Add(path);
        }
    }

    /// <summary>This process is about to make a missing path on purpose, so it is no child's work.</summary>
    public void Exclude(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return;
        }

        lock (namesBefore)
        {
            expected.Remove(path);
            if (namesBefore.TryGetValue(folder, out var names))
            {
                names.Add(Path.GetFileName(path));
            }
        }
    }

    public bool Include(string path, DiskEntry real)
    {
        lock (namesBefore)
        {
            if (expected.Contains(path))
            {
                return true;
            }

            var names = namesBefore.GetValueOrDefault(Path.GetDirectoryName(path)!);
            if (names is null || names.Contains(Path.GetFileName(path)))
            {
                return false;
            }
        }

        return real.Metadata.UserId == user && (real.Birth == 0 || children.LivedAt(real.Birth));
    }

    private void ListBelow(string[] tops)
    {
        var pending = new Queue<string>(tops);
        var count = 0;
        while (count < MostListed && pending.TryDequeue(out var folder))
        {
            foreach (var (name, info) in RememberNames(folder))
            {
                count++;
                if (info.Kind == EntryKind.Directory)
                {
                    pending.Enqueue(Path.Join(folder, name));
                }
            }
        }
    }

    /// <summary>
    /// Notes the names that a folder has now, and returns its entries. Empty if it has been listed
    /// before, or cannot be.
    /// </summary>
    private List<(string Name, Storage.NodeInfo Info)> RememberNames(string folder)
    {
        if (namesBefore.ContainsKey(folder) || Disk.Host.List(folder) is not { } entries)
        {
            return [];
        }

        namesBefore[folder] = new(entries.Select(entry => entry.Name), Places.Comparer);
        return entries;
    }
}
