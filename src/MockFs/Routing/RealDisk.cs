namespace MockFs.Routing;

/// <summary>
/// The library's own short, synchronous trips to the disk. Unlike a bypass it belongs to the thread, so it costs no
/// allocation and nothing that starts meanwhile inherits it.
/// </summary>
internal readonly struct RealDisk : IDisposable
{
    [ThreadStatic]
    private static RealDisk current;

    private readonly bool isActive;
    private readonly Mount? standIn;

    private RealDisk(Mount? standIn) => (isActive, this.standIn) = (true, standIn);

    public static bool IsActive => current.isActive;

    /// <summary>The mount that this trip takes for the disk, if any.</summary>
    public static Mount? StandIn => current.standIn;

    /// <summary>Returns the state before, which disposing brings back.</summary>
    public static RealDisk Enter(Mount? standIn = null)
    {
        var before = current;
        current = new(standIn);
        return before;
    }

    /// <summary>A path made absolute against the current directory of the process, or of what stands in for the disk.</summary>
    public static string GetFullPath(string path, Mount? standIn = null)
    {
        using var real = Enter(standIn);
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
    }

    public static bool Has(string path)
    {
        using var real = Enter();
        return Path.Exists(path);
    }

    public static bool HasDirectory(string path)
    {
        using var real = Enter();
        return Directory.Exists(path);
    }

    public void Dispose() => current = this;
}
