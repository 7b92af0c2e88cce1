namespace MockFs.Routing;

/// <summary>Sends a call to whoever answers for its path. Handles are never asked about here: see <see cref="Handles"/>.</summary>
internal static class Router
{
    /// <summary>The mount that the calling code is in, if any.</summary>
    public static Mount? Active =>
        !RealDisk.IsActive ? Flow.Current
        : RealDisk.IsThroughSuite ? SuiteDisk.Mount
        : null;

    /// <summary>Who answers for a path. Every native call that names one asks here.</summary>
    /// <param name="active">What <see cref="Active"/> gave.</param>
    /// <param name="path">The path.</param>
    /// <param name="intent">What the call may do.</param>
    /// <param name="reach">What else it needs.</param>
    /// <exception cref="RealDiskException">Neither a mock nor the disk may answer.</exception>
    public static Route Route(
        Mount? active,
        ReadOnlySpan<char> path,
        Intent intent,
        Reach reach = Reach.Usual
    )
    {
        if (active is null && (intent == Intent.Read || !Guard.Applies))
        {
            return default;
        }

        switch (DiskAccess.Decide(active, path, intent))
        {
            case Verdict.Mock when active is not null:
                Prepare(active, path, intent);
                return active.Overlay?.Route(path, intent, reach) ?? new(active);
            case Verdict.Disk:
                if (
                    active?.Overlay is not null
                    && intent is not (Intent.Read or Intent.Remove)
                    && IsListed(active, path)
                )
                {
                    ToolFiles.MakeRealParent(active, path.ToString());
                }

                return default;
            case Verdict.ToolsFile:
                if (active is not null && intent is not (Intent.Read or Intent.Remove))
                {
                    ToolFiles.MakeRealParent(active, path.ToString());
                }

                return default;
            case Verdict.LeadsOut:
                return RefuseLink(DiskAccess.FullPathOf(active, path), intent);
            default:
                var fullPath = RealDisk.GetFullPath(DiskAccess.FullPathOf(null, path));
                return new(Refusals.Refuse(fullPath, Guard.Explain(fullPath)));
        }
    }

    /// <summary>As <see cref="Route"/>, for a caller that leaves all that is not the mock's to someone else.</summary>
    public static Route Claim(
        this Mount mount,
        ReadOnlySpan<char> path,
        Intent intent,
        Reach reach = Reach.Usual
    ) =>
        mount.Claims(path, intent)
            ? mount.Overlay?.Route(path, intent, reach) ?? new(mount)
            : default;

    /// <summary>Whether a path is left to the mount. It refuses nothing.</summary>
    public static bool Claims(this Mount mount, ReadOnlySpan<char> path, Intent intent)
    {
        if (DiskAccess.Decide(mount, path, intent) != Verdict.Mock)
        {
            return false;
        }

        Prepare(mount, path, intent);
        return true;
    }

    /// <summary>Refuses a call for which the verdict is <see cref="Verdict.LeadsOut"/>.</summary>
    public static Route RefuseLink(string path, Intent intent)
    {
        var target = Links.Follow(path, intent);
        var nobody = Refusals.Refuse(
            target,
            $"MockFs refused a change to '{target}' on the real disk. The code named '{path}', in a folder that is real, but a link leads out of that folder. "
                + "If the change is meant to be real, list the link's target in Passthrough or in a MockFsAllow item, or use Mock.Bypass."
        );
        return new(nobody);
    }

    private static bool IsListed(Mount mock, ReadOnlySpan<char> path) =>
        mock.Passthrough.Contains(
            Path.TrimEndingDirectorySeparator(path).ToString(),
            mock.Volume.NameComparer
        );

    /// <summary>Gives the mock the folders that the code has every reason to expect.</summary>
    private static void Prepare(Mount mock, ReadOnlySpan<char> path, Intent intent)
    {
        mock.Reveal(path);
        if (intent != Intent.Read)
        {
            CertificateStore.CopyIfChanged(mock, path);
        }
    }
}
