using MockFs.Routing;

namespace MockFs.Unix;

/// <summary>
/// What the caller asked of <c>SafeFileHandle</c>, carried down to <see cref="OpenCalls.Open"/>, whose flags tell neither
/// the share mode nor that the file is to be truncated or deleted later.
/// </summary>
internal readonly record struct PendingOpen(FileMode Mode, FileShare Share, bool DeleteOnClose)
{
    [ThreadStatic]
    private static PendingOpen current;

    /// <summary>Set at the start of a copy under Windows' rules, whose first open is the source's.</summary>
    [field: ThreadStatic]
    public static bool NextSharesAll { get; set; }

    /// <summary>False for an <c>open</c> that did not come through <c>SafeFileHandle</c>.</summary>
    public bool IsKnown => Mode != 0;

    /// <summary>
    /// .NET would delete on close by path, from whichever flow releases the handle. So a mock's file is deleted by its
    /// volume, and .NET is not told of the option at all.
    /// </summary>
    public static void Announce(
        string path,
        FileMode mode,
        FileShare share,
        ref FileOptions options
    )
    {
        var deletes = (options & FileOptions.DeleteOnClose) != 0 && IsMockedOrRedirected(path);
        if (deletes)
        {
            options &= ~FileOptions.DeleteOnClose;
        }

        current = new(
            mode,
            NextSharesAll ? FileShare.ReadWrite | FileShare.Delete : share,
            deletes
        );
        NextSharesAll = false;
    }

    public static PendingOpen Take()
    {
        var pending = current;
        current = default;
        return pending;
    }

    private static bool IsMockedOrRedirected(string path)
    {
        using var route = Router.Route(Router.Active, path, Intent.Change);
        return route.Mount is not null || route.RealPath is not null;
    }
}
