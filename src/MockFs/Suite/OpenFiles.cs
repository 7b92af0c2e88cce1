using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// Opens and closes the <see cref="Overlay"/>'s files in memory. It takes the real file's lock too,
/// so that other processes still meet it, and finds the outside changes that a read through a
/// handle would hide.
/// </summary>
internal sealed class OpenFiles(
    Volume volume,
    Shadows shadows,
    Filter filter,
    Func<string, Intent, Walk> walkTo
)
{
    private const OpenOptions Destructive =
        OpenOptions.Truncate | OpenOptions.Supersede | OpenOptions.DeleteOnClose;

    private readonly Dictionary<OpenFile, RealLock> realLocks = [];

    /// <summary>See <see cref="IOverlay.Open"/>.</summary>
    public Error Open(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file)
    {
        var (real, displaced) = request.Lock == FileLock.None ? (null, []) : FindRealFiles(path);
        var isExclusive = request.Lock == FileLock.Exclusive;
        if (displaced.Find(original => IsLocked(original, isExclusive)) is { } locked)
        {
            // Whether that lock would bind this file depends on when it was taken, which the disk does not say.
            var conflict = Conflict.Locked(locked.Path);
            Refusals.ThrowIfReceived(conflict.Path, conflict.Message);
            return FailAsLocked(path, request, out file);
        }

        if (real is null)
        {
            return volume.Open(path, request, out file);
        }

        var isFree = Disk.Host.TryLock(real.Path, isExclusive, out var held);
        var realLock = new RealLock(real.Original, held);
        var error = isFree
            ? volume.Open(path, request, out file)
            : FailAsLocked(path, request, out file);
        if (error != Error.None)
        {
            Release(realLock);
            return error;
        }

        lock (volume.Gate)
        {
            realLocks.Add(file, realLock);
        }

        return error;
    }

    public void Close(OpenFile file)
    {
        // On Unix it is deleted by its path, which may by now be another process's file.
        var deletesByPath = file.Has(OpenOptions.DeleteOnClose) && !volume.Rules.DefersDelete;
        using var walk = deletesByPath ? walkTo(file.Path, Intent.Remove) : null;
        if (walk?.Conflict is { } conflict)
        {
            Refusals.Record(conflict.Path, conflict.Message);
        }

        ReleaseRealLock(file);
        lock (volume.Gate)
        {
            volume.Close(file);
            if (shadows.Of(file.Node) is { } original)
            {
                shadows.Settle(original);
            }

            filter.ForgetWhatLeft();
        }
    }

    /// <summary>What another process has done to the file since it was opened, if memory cannot show that.</summary>
    public Conflict? FindConflict(OpenFile file)
    {
        string? firstOwnName;
        string? path;
        lock (volume.Gate)
        {
            firstOwnName = FindFirstOwnName(file.Entry);
            path = firstOwnName is null ? PathOf(file) : null;
        }

        // One look is enough for a file that only the tests have, which is nearly every one.
        if (firstOwnName is not null && Disk.Host.Look(firstOwnName) is not null)
        {
            lock (volume.Gate)
            {
                path = PathOf(file);
            }
        }

        using var walk =
            path is null || !Path.IsPathFullyQualified(path) ? null : walkTo(path, Intent.Read);
        return walk?.Conflict ?? FindLoss(file.Node) ?? FindChangeByOtherName(file.Node);
    }

    /// <summary>A real file that the tests have moved or deleted can still be changed through a hard link.</summary>
    public Conflict? FindChangeByOtherName(Node node)
    {
        Original? original;
        lock (volume.Gate)
        {
            original = node is FileNode ? shadows.Of(node) : null;
            if (original is not { Seen.Links: > 1, IsChanged: true })
            {
                return null;
            }
        }

        var isSame = original.Seen.IsSameVersion(Disk.Host.Look(original.Path));
        return isSame ? null : Conflict.Changed(original.Path);
    }

    /// <summary>Where its entry is now, which need not be the path that was opened. Null if it has been deleted.</summary>
    private static string? PathOf(OpenFile file) =>
        file.Entry.Parent is null ? null : file.Entry.GetPath();

    private static bool IsLocked(Original original, bool againstExclusive)
    {
        // On Windows any open file is a lock, and so are the overlay's own short looks at it.
        if (
            OperatingSystem.IsWindows()
            || Disk.Host.Look(original.Path)?.MayBe(original.Seen) != true
        )
        {
            return false;
        }

        // Two threads that tried at once would take each other for another process.
        lock (original)
        {
            var isFree = Disk.Host.TryLock(original.Path, againstExclusive, out var held);
            held?.Dispose();
            return !isFree;
        }
    }

    private void ReleaseRealLock(OpenFile file)
    {
        RealLock? realLock;
        lock (volume.Gate)
        {
            realLocks.Remove(file, out realLock);
        }

        if (realLock is not null)
        {
            Release(realLock);
        }
    }

    private void Release(RealLock realLock)
    {
        realLock.Held?.Dispose();
        lock (volume.Gate)
        {
            realLock.Original.OwnLocks--;
        }
    }

    /// <summary>
    /// A conflict if the handle should go on reading the real file, but memory no longer knows
    /// where that is.
    /// </summary>
    private Conflict? FindLoss(Node node)
    {
        lock (volume.Gate)
        {
            return shadows.Of(node) is { Shadows.Count: 0, IsChanged: false } lost
                ? Conflict.LostWhileOpen(lost.Path)
                : null;
        }
    }

    /// <summary>The first path on the way to an entry that the disk did not have. Null if it had them all.</summary>
    private string? FindFirstOwnName(Entry entry)
    {
        for (var step = entry; step.Parent is { } parent; step = parent.Entry)
        {
            if (shadows.Of(parent.Entry) is { } folder)
            {
                return folder.Find(step.Name) is null ? Path.Join(folder.Path, step.Name) : null;
            }
        }

        return null;
    }

    /// <summary>
    /// The real file whose copy is at a path, which the caller must now lock. If there is none: the real file that the
    /// tests have moved there, and the one that they have replaced, unless they have it open.
    /// </summary>
    private (Shadow? InPlace, List<Original> Displaced) FindRealFiles(ReadOnlySpan<char> path)
    {
        lock (volume.Gate)
        {
            if (
                volume.Find(path, Follow.Always, out var entry, asOwner: true) != Error.None
                || entry.Node is not FileNode
            )
            {
                return (null, []);
            }

            if (shadows.Of(entry) is { Original.Seen.Id.Kind: EntryKind.File } shadow)
            {
                shadow.Original.OwnLocks++;
                return (shadow, []);
            }

            Original?[] candidates = [shadows.Of(entry.Node), shadows.Under(entry)?.Original];
            return (null, [.. candidates.OfType<Original>().Where(IsClosedFile)]);
        }

        static bool IsClosedFile(Original original) =>
            original is { Seen.Id.Kind: EntryKind.File, Node.Opens: null, OwnLocks: 0 };
    }

    /// <summary>
    /// Fails an open with a sharing violation, unless it would have failed with another error
    /// first.
    /// </summary>
    private Error FailAsLocked(ReadOnlySpan<char> path, OpenRequest request, out OpenFile file)
    {
        request = request with { Options = request.Options & ~Destructive };
        var error = volume.Open(path, request, out file);
        if (error != Error.None)
        {
            return error;
        }

        volume.Close(file);
        return Error.SharingViolation;
    }

    private sealed record RealLock(Original Original, IDisposable? Held);
}
