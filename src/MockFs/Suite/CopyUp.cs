using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>Copies real entries into the overlay's memory, before a call that may change them.</summary>
internal sealed class CopyUp(Volume volume, Shadows shadows, Folders folders, Readers readers)
{
    /// <summary>
    /// A larger file is not copied. Memory then holds only the bytes that the tests write to it.
    /// </summary>
    private const long LargestCopied = 16 * 1024 * 1024;

    /// <summary>
    /// Fetches and copies what the call needs at the end of its walk. Afterwards the walk may have
    /// a conflict.
    /// </summary>
    public void Prepare(Walk walk, Intent intent, Reach reach)
    {
        var changes = intent is not (Intent.Read or Intent.MakeDirectory);
        var end = walk.HasArrived ? walk.End.Shadow : null;
        List<Shadow> taken =
            end is not null && (changes || reach.HasFlag(Reach.Bytes)) ? [end] : [];
        if (end?.Entry.Node is DirectoryNode && reach.HasFlag(Reach.Tree))
        {
            taken.AddRange(folders.FetchAll(walk, end));
        }
        else if (end?.Entry.Node is DirectoryNode && reach.HasFlag(Reach.Emptiness))
        {
            folders.FetchOne(walk, end);
        }

        if (intent != Intent.Read || taken.Count > 0)
        {
            DiskClock.WaitPast(NewestStamp(walk, taken));
        }

        if (intent == Intent.Write && FindObstacle(walk) is { } obstacle)
        {
            walk.Refuse(obstacle);
        }

        if (walk.Conflict is null && taken.Count > 0)
        {
            Take(walk, taken, intent, changes);
        }
    }

    /// <summary>
    /// The time that the disk's clock must have passed. Only then can a folder on the way be told
    /// from one that is made in its place, and a taken entry from its next version.
    /// </summary>
    private static long NewestStamp(Walk walk, List<Shadow> taken)
    {
        var newest = 0L;
        foreach (var shadow in walk.Used)
        {
            var seen = shadow.Original.Seen;
            newest = Math.Max(newest, seen.IsBirthFixed ? seen.Birth : 0);
        }

        foreach (var shadow in taken)
        {
            newest = Math.Max(newest, shadow.Original.Seen.ChangeTime);
        }

        return newest;
    }

    /// <summary>
    /// Why the file cannot be written to in memory, if it cannot. It is found by its node, since
    /// the tests may have moved it.
    /// </summary>
    private Conflict? FindObstacle(Walk walk)
    {
        Original? file;
        lock (volume.Gate)
        {
            file = walk is { HasArrived: true, End.Entry: { } entry }
                ? shadows.Of(entry.Node)
                : null;
        }

        if (file is null)
        {
            return null;
        }

        if (file.Seen.Id.Kind is null)
        {
            return Conflict.Special(walk.Target);
        }

        return readers.HasView(file.Seen.Id) ? Conflict.Mapped(walk.Target) : null;
    }

    private void Take(Walk walk, List<Shadow> taken, Intent intent, bool changes)
    {
        var hasReaders = false;
        if (changes)
        {
            hasReaders = readers.Divert(taken);
        }

        foreach (var original in taken.Select(shadow => shadow.Original))
        {
            if (intent != Intent.Remove || hasReaders || original.Seen.Links > 1)
            {
                Load(original);
            }
        }

        // On Windows a lock stops deleting and moving as well as opening.
        if (volume.Rules.DefersDelete && taken[0].Entry.Node is FileNode)
        {
            var isFree = Disk.Host.TryLock(taken[0].Path, isExclusive: false, out var held);
            held?.Dispose();
            if (!isFree)
            {
                walk.HoldAsAnotherProcess(taken[0].Path);
            }
        }
    }

    /// <summary>Bytes that are not loaded stay on the disk, where <see cref="DiskBytes"/> checks them at each read.</summary>
    private void Load(Original original)
    {
        DiskEntry version;
        lock (volume.Gate)
        {
            version = original.Seen;
            var limit = Math.Min(LargestCopied, volume.MainDrive.Free / 2);
            if (!original.IsOnlyOnDisk || original.IsChanged || version.Length > limit)
            {
                return;
            }
        }

        if (new DiskBytes(original.Path, version).TryLoad() is { } copy)
        {
            lock (volume.Gate)
            {
                original.Fill(version, copy);
            }
        }
    }
}
