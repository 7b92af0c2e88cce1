using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The disk as code with no mock sees it: through the suite's overlay, if there is one. That is
/// what <c>Load</c> and a test's own overlay read. <see cref="RealDisk"/> is the disk itself.
/// </summary>
internal static class SuiteDisk
{
    /// <summary>The overlay's mount under <c>MockFsDisk=Overlay</c>. It is set before <c>Main</c>, for good.</summary>
    public static Mount? Mount { get; set; }

    /// <summary>A short trip of this thread, as <see cref="RealDisk.Run{T}"/> is.</summary>
    public static T Run<T>(Func<T> work) => RealDisk.Run(work, throughSuite: true);

    /// <summary>Unlike a trip, it lasts into the tasks that start meanwhile.</summary>
    public static IDisposable Enter() => Flow.Enter(Mount);

    /// <summary>The host's full path for one that is written as the caller's mock writes them.</summary>
    public static string GetFullPath(string path)
    {
        var onHost = Router.Active?.Volume.Syntax.SpellForHost(path) ?? path;
        return Run(() => Path.TrimEndingDirectorySeparator(Path.GetFullPath(onHost)));
    }

    /// <summary>The overlay, if the file is one of its own.</summary>
    public static IOverlay? OverlayOf(OpenFile file) =>
        Mount is { } mount && mount.Volume == file.Volume ? mount.Overlay : null;
}
