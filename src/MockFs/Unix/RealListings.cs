using System.Collections.Concurrent;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// The real directories that are open under the suite's overlay, and not yet read. .NET opens one
/// when a listing is asked for and reads it when that is first used. A test may change it in between.
/// </summary>
internal static unsafe class RealListings
{
    private static readonly ConcurrentDictionary<nint, Unread> All = new();
    private static int count;

    public static nint Open(IOverlay overlay, byte* name, string path)
    {
        var version = overlay.Version;
        var directory = Listing.OpenReal(name) ?? Native.OpenDir(name);
        if (directory != 0 && All.TryAdd(directory, new(overlay, path, version)))
        {
            Interlocked.Increment(ref count);
        }

        return directory;
    }

    /// <summary>
    /// The listing that takes a real one's place, if a test has changed the directory since it was
    /// opened. Null if the disk is to go on answering.
    /// </summary>
    public static Listing? BeforeRead(nint directory)
    {
        var unread = Forget(directory);
        if (unread is not var (overlay, path, version) || version == overlay.Version)
        {
            return null;
        }

        using var route = overlay.Route(path, Intent.Read, Reach.Usual);
        return route.Mount is null ? null : Listing.Replace(directory, () => Merged(overlay, path));
    }

    public static Unread? Forget(nint directory)
    {
        if (Volatile.Read(ref count) == 0 || !All.TryRemove(directory, out var unread))
        {
            return null;
        }

        Interlocked.Decrement(ref count);
        return unread;
    }

    public static IEnumerable<ListedName>? Merged(IOverlay overlay, string path) =>
        overlay
            .List(path, onlyNames: true)
            ?.Select(entry => new ListedName(entry.Name, entry.Info.Kind));

    internal sealed record Unread(IOverlay Overlay, string Path, int Version);
}
