namespace MockFs.Routing;

/// <summary>The most that a call can do to the path it names.</summary>
internal enum Intent
{
    Read,

    /// <summary>Opens it for writing.</summary>
    Write,

    /// <summary>Makes a directory, unless the name is taken.</summary>
    MakeDirectory,

    /// <summary>Removes the name, if it is there.</summary>
    Remove,

    /// <summary>Creates, removes or moves the name, or changes its metadata.</summary>
    Change,
}

/// <summary>Decides who answers for a path. Handles are never asked about here: see <see cref="Handles"/>.</summary>
internal static class Router
{
    /// <summary>The mount that the calling code is in, if any.</summary>
    public static Mount? Active => RealDisk.IsActive ? RealDisk.StandIn : Flow.Current;

    /// <summary>The mount whose volume answers, or null for the disk. Every native call that names a path asks here.</summary>
    /// <param name="active">What <see cref="Active"/> gave.</param>
    /// <param name="path">The path.</param>
    /// <param name="intent">What the call may do.</param>
    public static Mount? Route(Mount? active, ReadOnlySpan<char> path, Intent intent) =>
        active is null ? Guard.Check(path, intent)
        : active.Claims(path, intent) ? active
        : null;

    /// <summary>Whether the mount's volume answers for a path, rather than the disk.</summary>
    public static bool Claims(this Mount mount, ReadOnlySpan<char> path, Intent intent)
    {
        if (mount.PassesThrough(path) || RuntimeFiles.AreReal(mount, path, intent))
        {
            return false;
        }

        mount.Reveal(path);
        return true;
    }
}
