using System.Collections.Concurrent;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// Tracks the real handles and views that read files under the <see cref="Overlay"/>. When a test
/// changes such a file, its handles are diverted to memory, so that they show the change.
/// </summary>
internal sealed class Readers(IOverlay overlay, Shadows shadows, Filter filter)
{
    private readonly ConcurrentDictionary<nint, FileId> views = new();
    private volatile bool isAnyTaken;

    private Volume Volume => overlay.Mount.Volume;

    /// <summary>See <see cref="IOverlay.TryTrack"/>.</summary>
    public bool TryTrack(RealHandle handle)
    {
        // The handle is listed before this looks, and Divert marks a file before it reads the list. So one of the two sees the other.
        RealHandles.Add(handle);
        Interlocked.MemoryBarrier();
        if (
            !isAnyTaken
            || Disk.Host.Look(handle.Value) is not { } real
            || !filter.Knows(real.Id.Inode)
        )
        {
            return true;
        }

        lock (Volume.Gate)
        {
            if (
                shadows.Of(real.Id) is not { IsTaken: true } known
                || real.IsDirectory
                || !known.Seen.SurelyIs(real)
            )
            {
                return true;
            }
        }

        // Another thread may have diverted it already.
        if (Handles.FileOf(RealHandles.Remove(handle.Value)) is { } file)
        {
            overlay.Close(file);
        }

        return false;
    }

    /// <summary>Lets memory answer for every handle on these entries, open or yet to be. Returns whether one was open.</summary>
    public bool Divert(List<Shadow> taken)
    {
        var byId = new Dictionary<FileId, Shadow>();
        lock (Volume.Gate)
        {
            foreach (var shadow in taken)
            {
                shadow.Original.IsTaken = true;
                byId[shadow.Original.Seen.Id] = shadow;
            }
        }

        isAnyTaken = true;
        Interlocked.MemoryBarrier();
        var isAnyOpen = false;
        foreach (var handle in RealHandles.All.Where(handle => handle.Overlay == overlay))
        {
            isAnyOpen |= TryDivert(handle, byId);
        }

        return isAnyOpen;
    }

    public bool TryDivert(RealHandle handle, Dictionary<FileId, Shadow> shadowsById)
    {
        lock (handle.Gate)
        {
            if (handle.IsClosed || handle.IsListing || handle.Owner is not null)
            {
                return false;
            }

            handle.Tag ??= Disk.Host.Look(handle.Value)?.Id;
            if (handle.Tag is not FileId id || !shadowsById.TryGetValue(id, out var shadow))
            {
                return false;
            }

            var file = Volume.OpenUnchecked(shadow.Entry, handle.Request);
            file.Position = Math.Max(0, Disk.Host.PositionOf(handle.Value));
            handle.Divert(file);
            return true;
        }
    }

    /// <summary>See <see cref="IOverlay.TrackView"/>.</summary>
    public void TrackView(nint view, nint source)
    {
        if (views.TryGetValue(source, out var id))
        {
            views[view] = id;
        }
        else if (Disk.Host.Look(source) is { } real)
        {
            views[view] = real.Id;
        }
    }

    public bool IsView(nint view) => views.ContainsKey(view);

    public void ForgetView(nint view) => views.TryRemove(view, out _);

    public bool HasView(FileId id) => views.Any(view => view.Value == id);
}
