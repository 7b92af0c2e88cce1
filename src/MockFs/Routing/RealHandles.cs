using System.Collections.Concurrent;

namespace MockFs.Routing;

/// <summary>Each <see cref="RealHandle"/> that is open, by its number. A process with no overlay never looks into the table.</summary>
internal static class RealHandles
{
    private static volatile ConcurrentDictionary<nint, RealHandle>? table;

    public static IEnumerable<RealHandle> All => table?.Select(pair => pair.Value) ?? [];

    public static void Add(RealHandle handle)
    {
        if (table is null)
        {
            Interlocked.CompareExchange(ref table, new(), null);
        }

        table[handle.Value] = handle;
    }

    public static RealHandle? Find(nint value) => table?.GetValueOrDefault(value);

    /// <summary>Call it before the handle is really closed. Returns its owner, if it was diverted.</summary>
    public static object? Remove(nint value)
    {
        if (table is null || !table.TryRemove(value, out var handle))
        {
            return null;
        }

        lock (handle.Gate)
        {
            handle.IsClosed = true;
            return handle.Owner;
        }
    }
}
