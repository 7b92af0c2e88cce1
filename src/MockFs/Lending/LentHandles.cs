using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>The test's handles and locks on the files in a loan's real folder, which come back to memory with those files. Thread-safe.</summary>
internal sealed class LentHandles(Mount mount)
{
    private readonly Volume volume = mount.Volume;
    private readonly Dictionary<nint, MovedHandle> moved = [];

    /// <summary>The real lock for each handle that stands for another process's. That handle stays on its node.</summary>
    private readonly Dictionary<OpenFile, IDisposable?> locks = [];

    /// <summary>The path of a file that is open with a memory-mapped view, which cannot follow it anywhere.</summary>
    public string? MappedPath => StillOpen().Find(handle => handle.Value.WasMapped).Value?.Path;

    public void Add(nint handle, MovedHandle owner)
    {
        lock (moved)
        {
            moved[handle] = owner;
        }
    }

    /// <summary>Takes the real lock for a handle of <see cref="Volume.OpenForeign"/>. False if someone is in the way.</summary>
    public bool TryLock(OpenFile foreign, string realPath)
    {
        var isFree = Disk.Host.TryLock(realPath, isExclusive: true, out var held);
        lock (moved)
        {
            locks[foreign] = held;
        }

        return isFree;
    }

    public void Unlock(OpenFile foreign)
    {
        lock (moved)
        {
            locks.Remove(foreign, out var held);
            held?.Dispose();
        }
    }

    /// <summary>Windows lets nobody read a locked file. Returns the handles whose real locks it has given up.</summary>
    public List<OpenFile> UnlockAll()
    {
        lock (moved)
        {
            List<OpenFile> files = [.. locks.Keys];
            files.ForEach(Unlock);
            return files;
        }
    }

    /// <summary>Lets the mock's files answer for the handles that are still open. It runs alone, with the volume's lock held.</summary>
    /// <param name="entries">The mock's entry for each real file.</param>
    public void MoveBack(Dictionary<Identity, Entry> entries)
    {
        foreach (var (handle, owner) in StillOpen())
        {
            // The handle of a file that has been deleted can stay as it is.
            if (
                Disk.Host.Look(owner.Real) is not { } real
                || !entries.TryGetValue(real.Identity, out var entry)
            )
            {
                continue;
            }

            var options = owner.Request.Options & ~OpenOptions.TruncateLater;
            var file = volume.OpenUnchecked(entry, owner.Request with { Options = options });
            file.Position = owner.Position;
            Handles.TryReplace(handle, owner, owner.OwnerFor(mount, file));
            owner.Close();
        }
    }

    private List<KeyValuePair<nint, MovedHandle>> StillOpen()
    {
        lock (moved)
        {
            return [.. moved.Where(handle => Handles.Find(handle.Key) == handle.Value)];
        }
    }
}
