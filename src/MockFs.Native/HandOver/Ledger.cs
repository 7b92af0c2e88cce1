using System.Collections.Concurrent;
using MockFs.Routing;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// What this process has put on the disk, and must remove again. It has only the top of each tree.
/// A <see cref="NoteFile"/> has the same, in case the process is killed. Thread-safe.
/// </summary>
internal sealed class Ledger(Places places, long start)
{
    /// <summary>
    /// The last path at which each entry was noted. <see cref="Has"/> reads it at every call, with
    /// no lock.
    /// </summary>
    private readonly ConcurrentDictionary<Identity, string> lastPaths = new();

    /// <summary>What the clean-up is to remove. An entry that was moved is in it under each of its paths.</summary>
    private readonly Notes notes = new(start);

    /// <summary>Every path that has ever been noted. Unlike the two above, it never loses one.</summary>
    private readonly HashSet<string> tops = new(Places.Comparer);
    private readonly List<string> record = [];
    private NoteFile? file;

    public bool IsEmpty { get; private set; } = true;

    public IReadOnlyList<string> Record
    {
        get
        {
            lock (notes)
            {
                return [.. record];
            }
        }
    }

    /// <summary>
    /// Whether a real entry is one that was noted. With no birth to go by, the disk may have given
    /// its number to another entry, so then the path must be the same too.
    /// </summary>
    public bool Has(string path, DiskEntry real)
    {
        var identity = Identity.Of(real);
        return lastPaths.TryGetValue(identity, out var noted)
            && (identity.Birth != 0 || Places.Comparer.Equals(noted, path));
    }

    /// <summary>
    /// Call it when a path is found empty: whatever comes there next is not the entry that was
    /// noted.
    /// </summary>
    public void Forget(string path)
    {
        lock (notes)
        {
            if (!tops.Contains(path))
            {
                return;
            }

            var knownByPath = notes.Made.FindAll(made =>
                made.Identity.Birth == 0 && Places.Comparer.Equals(made.Path, path)
            );
            foreach (var made in knownByPath)
            {
                lastPaths.TryRemove(new(made.Identity, made.Path));
                notes.Made.Remove(made);
            }
        }
    }

    /// <summary>Makes sure that a note can be written, before there is anything to note.</summary>
    public void Open()
    {
        lock (notes)
        {
            file ??= NoteFile.Create(places.Temp, start);
        }
    }

    /// <summary>Notes the top of a tree that is to be removed at the end.</summary>
    /// <param name="path">Where it is, or is about to be moved.</param>
    /// <param name="real">The entry.</param>
    /// <param name="forWhom">For the report.</param>
    public void Add(string path, DiskEntry real, string forWhom)
    {
        var identity = Identity.Of(real);
        lock (notes)
        {
            Open();
            lastPaths[identity] = path;
            IsEmpty = false;
            notes.Made.Add((path, identity));
            if (tops.Add(path))
            {
                record.Add($"{path} (for {forWhom})");
            }

            file!.AddMade(path, identity);
        }
    }

    /// <summary>Saves a path from the clean-up, if that would reach it.</summary>
    public void Keep(string path)
    {
        lock (notes)
        {
            var folder = path;
            while (folder is not null && !tops.Contains(folder))
            {
                folder = Path.GetDirectoryName(folder);
            }

            if (folder is not null && notes.Kept.Add(path))
            {
                file?.AddKept(path);
            }
        }
    }

    /// <summary>What is kept below one path is kept below another too, to which it may be about to move.</summary>
    public void KeepAlso(string from, string to)
    {
        lock (notes)
        {
            var kept = notes
                .Kept.Where(path => Mount.IsWithin(path, from, Mount.DiskComparison))
                .ToList();
            foreach (var path in kept)
            {
                var moved = to + path[from.Length..];
                notes.Kept.Add(moved);
                file?.AddKept(moved);
            }
        }
    }

    /// <summary>Removes all that it has. If some of that cannot be removed now, the note stays for the next run.</summary>
    public void Clear()
    {
        lock (notes)
        {
            if (file is null)
            {
                return;
            }

            LeaveCurrentDirectory();
            notes.Kept.UnionWith(NoteFile.PathsOfOthers(places.Temp, file));
            if (new CleanUp(notes).TryRun())
            {
                file.Delete();
                file = null;
                notes.Made.Clear();
            }
        }
    }

    /// <summary>Windows does not delete a process's current directory.</summary>
    private void LeaveCurrentDirectory()
    {
        if (
            OperatingSystem.IsWindows()
            && SystemPlaces.IsAnyOf(RealDisk.GetFullPath("."), [.. tops])
        )
        {
            RealDisk.Run(() => Directory.SetCurrentDirectory(places.Temp));
        }
    }
}
