using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>The handles on files in memory. Other processes must still meet their locks, and their reads must hide nothing.</summary>
internal sealed class OpenFiles(
    Volume volume,
    Shadows shadows,
    Filter filter,
    Func<string, Intent, Walk> walkTo
)
{
    private const OpenOptions Harmful =
        OpenOptions.Truncate | OpenOptions.Supersede | OpenOptions.DeleteOnClose;

    private readonly Dictionary<OpenFile, IDisposable> realLocks = [];

    /// <summary>See <see cref="IOverlay.Open"/>.</summary>
    public Error Open(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file)
    {
        if (request.Lock == FileLock.None || FindRealFile(path, out var isMoved) is not { } real)
        {
            return volume.Open(path, request, out file);
        }

        if (!Disk.Host.TryLock(real, request.Lock == FileLock.Exclusive, out var held))
        {
            return FailAsLocked(path, request, out file);
        }

        if (isMoved)
        {
            // The old name is free, as far as the tests know, so no other process is kept from it.
            held?.Dispose();
            held = null;
        }

        var error = volume.Open(path, request, out file);
        if (error != Error.None)
        {
            held?.Dispose();
        }
        else if (held is not null)
        {
            lock (volume.Gate)
            {
                realLocks.Add(file, held);
            }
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

        IDisposable? held;
        lock (volume.Gate)
        {
            realLocks.Remove(file, out held);
            volume.Close(file);
            if (shadows.Of(file.Node) is { } original)
            {
                shadows.Settle(original);
            }

            filter.ForgetWhatLeft();
        }

        held?.Dispose();
    }

    /// <summary>What another process has done to the file since it was opened, if memory cannot show that.</summary>
    public Conflict? FindConflict(OpenFile file)
    {
        string? firstOwnName;
        string? path;
        lock (volume.Gate)
        {
            firstOwnName = FindFirstOwnName(file.Entry);
            path = firstOwnName is null && file.Entry.Parent is not null ? file.Path : null;
        }

        // One look is enough for a file that only the tests have, which is nearly every one.
        if (firstOwnName is not null && Disk.Host.Look(firstOwnName) is not null)
        {
            path = file.Path;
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

    /// <summary>The handle should go on reading the real file, but memory no longer knows where that is.</summary>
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

    /// <summary>Where the disk has the file that a path in memory stands for.</summary>
    private string? FindRealFile(ReadOnlySpan<char> path, out bool isMoved)
    {
        isMoved = false;
        Original? original;
        lock (volume.Gate)
        {
            var error = volume.Find(path, Follow.Always, out var entry, asOwner: true);
            original = error == Error.None ? shadows.Of(entry.Node) : null;
            if (original is not { Seen.Id.Kind: EntryKind.File })
            {
                return null;
            }

            if (shadows.Of(entry) is { } shadow)
            {
                return shadow.Path;
            }
        }

        isMoved = true;
        var isStillThere = Disk.Host.Look(original.Path)?.MayBe(original.Seen) == true;
        return isStillThere ? original.Path : null;
    }

    /// <summary>Any other error comes before that of the lock.</summary>
    private Error FailAsLocked(ReadOnlySpan<char> path, OpenRequest request, out OpenFile file)
    {
        request = request with { Options = request.Options & ~Harmful };
        var error = volume.Open(path, request, out file);
        if (error != Error.None)
        {
            return error;
        }

        volume.Close(file);
        return Error.SharingViolation;
    }
}
