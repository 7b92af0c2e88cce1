using System.Collections.Concurrent;

namespace MockFs.Routing;

/// <summary>Each <see cref="RealHandle"/> that is open, by its number. A process with no overlay never looks into the table.</summary>
internal static class RealHandles
{
    /// <summary>Systems give out low numbers first, so nearly every handle has a slot, which needs no lock.</summary>
    private const int SlotCount = 4096;

    private static volatile Table? table;

    public static IEnumerable<RealHandle> All =>
        table is { } all
            ? all.Slots.OfType<RealHandle>().Concat(all.Rest.Select(pair => pair.Value))
            : [];

    public static void Add(RealHandle handle)
    {
        if (table is null)
        {
            Interlocked.CompareExchange(ref table, new(), null);
        }

        if (HasSlot(handle.Value))
        {
            Volatile.Write(ref table.Slots[handle.Value], handle);
        }
        else
        {
            table.Rest[handle.Value] = handle;
        }
    }

    public static RealHandle? Find(nint value) =>
        table is not { } all ? null
        : HasSlot(value) ? all.Slots[value]
        : all.Rest.GetValueOrDefault(value);

    /// <summary>Call it before the handle is really closed. Returns its owner, if it was diverted.</summary>
    public static object? Remove(nint value)
    {
        if (table is not { } all || all.Take(value) is not { } handle)
        {
            return null;
        }

        lock (handle.Gate)
        {
            handle.IsClosed = true;
            return handle.Owner;
        }
    }

    private static bool HasSlot(nint value) => (nuint)value < SlotCount;

    private sealed class Table
    {
        public RealHandle?[] Slots { get; } = new RealHandle?[SlotCount];

        public ConcurrentDictionary<nint, RealHandle> Rest { get; } = new();

        public RealHandle? Take(nint value)
        {
            if (HasSlot(value))
            {
                return Interlocked.Exchange(ref Slots[value], null);
            }

            return Rest.TryRemove(value, out var handle) ? handle : null;
        }
    }
}
