using MockFs.OnDisk;

namespace MockFs.Routing;

/// <summary>A move whose two paths have different owners. It is a copy and a delete, which no open handle can follow.</summary>
internal static class Crossing
{
    /// <param name="from">The source.</param>
    /// <param name="source">The mount that has the source in memory, if any.</param>
    /// <param name="to">The target.</param>
    /// <param name="target">The mount that has the target in memory, if any.</param>
    /// <param name="replace">Whether a file or link that has the target's name is replaced.</param>
    public static void Move(string from, Mount? source, string to, Mount? target, bool replace)
    {
        var mount = source ?? Router.Active;
        if (FindWriter() is not null)
        {
            // A pool of connections may be all that keeps a database open.
            mount?.Release();
            if (FindWriter() is { } file)
            {
                throw Refuse(from, to, file);
            }
        }

        Border.Move(from, to, replace, Border.RealEndOf(source?.Volume, target?.Volume));

        // A real folder of the overlay's can hold files that had to stay in memory.
        string? FindWriter() =>
            (mount is null ? null : OpenWriters.FindIn(mount.Volume, from))
            ?? (source is null ? OpenWriters.FindOnDisk(Border.ListReal(from)) : null);
    }

    private static IOException Refuse(string from, string to, string file)
    {
        var message =
            $"MockFs refused to move '{from}' to '{to}': '{file}' is still open for writing. "
            + "One of the two paths is in memory and the other is not, so the move is a copy, and later writes would be lost. Close the file before the move.";
        Refusals.ThrowIfReceived(file, message);
        return new(message);
    }
}
