using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// A handle's owner that wraps an <see cref="OpenFile"/>, for an edge that keeps more about the handle than
/// the volume does.
/// </summary>
internal interface IFileOwner
{
    OpenFile File { get; }
}

/// <summary>
/// The process's fake handles. Their numbers come from a range that no OS hands out, so a call that interception missed
/// fails instead of touching a real file. A handle leads to its owner whichever flow uses it.
/// </summary>
internal static class Handles
{
    private const int First = 0x7000_0000;
    private const int Range = 0x0F00_0000;

    // Windows ignores a handle's two lowest bits.
    private const int Step = 4;

    // Each thread tries a window of its own first, so that parallel mocks share neither a lock nor a cache line.
    private const int Window = 32;
    private const int Windows = 64;

    private static readonly Slot[] Slots = new Slot[Window * Windows];
    private static readonly List<object?> Overflow = [];
    private static readonly Stack<int> FreeOverflow = new();

    public static bool IsFake(nint handle) => (nuint)(handle - First) < Range;

    /// <summary>
    /// Returns a new handle. Its owner is whatever the edge needs to serve it: an open file, a listing or a
    /// watcher.
    /// </summary>
    public static nint Add(object owner)
    {
        var start = Environment.CurrentManagedThreadId % Windows * Window;
        for (var index = start; index < start + Window; index++)
        {
            if (
                Slots[index].Owner is null
                && Interlocked.CompareExchange(ref Slots[index].Owner, owner, null) is null
            )
            {
                return First + (index * Step);
            }
        }

        lock (Overflow)
        {
            if (!FreeOverflow.TryPop(out var index))
            {
                index = Overflow.Count;
                Overflow.Add(null);
            }

            Overflow[index] = owner;
            return First + ((Slots.Length + index) * Step);
        }
    }

    /// <summary>
    /// A handle's owner. Null for a fake handle that is closed, and for a real one unless it has been
    /// diverted.
    /// </summary>
    public static object? Find(nint handle)
    {
        if (!IsFake(handle))
        {
            return RealHandles.Find(handle)?.Owner;
        }

        var index = (int)(handle - First) / Step;
        return index < Slots.Length
            ? Volatile.Read(ref Slots[index].Owner)
            : FindInOverflow(index - Slots.Length, remove: false);
    }

    /// <summary>Every fake handle that is open, with its owner.</summary>
    public static List<(nint Handle, object Owner)> List()
    {
        lock (Overflow)
        {
            var owners = Slots.Select(slot => slot.Owner).Concat(Overflow);
            var all = owners.Select(
                (owner, index) => (Handle: (nint)(First + (index * Step)), Owner: owner!)
            );
            return [.. all.Where(pair => pair.Owner is not null)];
        }
    }

    /// <summary>Gives a fake handle another owner. False if it has been closed meanwhile.</summary>
    public static bool TryReplace(nint handle, object oldOwner, object newOwner)
    {
        var index = (int)(handle - First) / Step;
        if (index < Slots.Length)
        {
            return Interlocked.CompareExchange(ref Slots[index].Owner, newOwner, oldOwner)
                == oldOwner;
        }

        lock (Overflow)
        {
            var isOpen = Overflow[index - Slots.Length] == oldOwner;
            if (isOpen)
            {
                Overflow[index - Slots.Length] = newOwner;
            }

            return isOpen;
        }
    }

    public static OpenFile? FileOf(object? owner) =>
        (owner as IFileOwner)?.File ?? owner as OpenFile;

    /// <summary>Whether a read, or a look at its length, may go on. See <see cref="IOverlay.MayRead"/>.</summary>
    public static bool MayRead(OpenFile file) => SuiteDisk.OverlayOf(file)?.MayRead(file) ?? true;

    public static void Close(OpenFile file)
    {
        if (SuiteDisk.OverlayOf(file) is { } overlay)
        {
            overlay.Close(file);
        }
        else
        {
            file.Volume.Close(file);
        }
    }

    /// <summary>Returns the owner, as <see cref="Find"/> does. A real handle must still be closed.</summary>
    public static object? Remove(nint handle)
    {
        if (!IsFake(handle))
        {
            return RealHandles.Remove(handle);
        }

        var index = (int)(handle - First) / Step;
        return index < Slots.Length
            ? Interlocked.Exchange(ref Slots[index].Owner, null)
            : FindInOverflow(index - Slots.Length, remove: true);
    }

    private static object? FindInOverflow(int index, bool remove)
    {
        lock (Overflow)
        {
            var owner = index < Overflow.Count ? Overflow[index] : null;
            if (remove && owner is not null)
            {
                Overflow[index] = null;
                FreeOverflow.Push(index);
            }

            return owner;
        }
    }

    // A struct spares each store the array's type check.
    private struct Slot
    {
        public object? Owner;
    }
}
