namespace MockFs.Routing;

/// <summary>The most that a call can do to the path it names.</summary>
internal enum Intent
{
    Read,

    /// <summary>Opens what it leads to for writing.</summary>
    Write,

    /// <summary>Changes the metadata of what it leads to.</summary>
    Alter,

    /// <summary>Makes a directory, unless the name is taken.</summary>
    MakeDirectory,

    /// <summary>Removes the name, if it is there.</summary>
    Remove,

    /// <summary>Creates, removes or moves the name, or changes its metadata. A link is not followed.</summary>
    Change,
}

/// <summary>Sends a call to whoever answers for its path. Handles are never asked about here: see <see cref="Handles"/>.</summary>
internal static class Router
{
    /// <summary>The mount that the calling code is in, if any.</summary>
    public static Mount? Active => RealDisk.IsActive ? RealDisk.StandIn : Flow.Current;

    /// <summary>The mount whose volume answers, or null for the disk. Every native call that names a path asks here.</summary>
    /// <param name="active">What <see cref="Active"/> gave.</param>
    /// <param name="path">The path.</param>
    /// <param name="intent">What the call may do.</param>
    /// <exception cref="RealDiskException">Neither may answer.</exception>
    public static Mount? Route(Mount? active, ReadOnlySpan<char> path, Intent intent)
    {
        if (active is null && (intent == Intent.Read || !Guard.Applies))
        {
            return null;
        }

        switch (DiskAccess.Decide(active, path, intent))
        {
            case Verdict.Mock when active is not null:
                Prepare(active, path, intent);
                return active;
            case Verdict.Disk:
                return null;
            case Verdict.ToolsFile:
                if (active is not null && intent is not (Intent.Read or Intent.Remove))
                {
                    ToolFiles.MakeRealParent(active, path.ToString());
                }

                return null;
            case Verdict.LeadsOut:
                return RefuseLink(DiskAccess.FullPathOf(active, path), intent);
            default:
                var fullPath = RealDisk.GetFullPath(DiskAccess.FullPathOf(null, path));
                return Refusals.Refuse(fullPath, Guard.Explain(fullPath));
        }
    }

    /// <summary>Whether the mount's volume answers for a path. It refuses nothing.</summary>
    public static bool Claims(this Mount mount, ReadOnlySpan<char> path, Intent intent)
    {
        if (DiskAccess.Decide(mount, path, intent) != Verdict.Mock)
        {
            return false;
        }

        Prepare(mount, path, intent);
        return true;
    }

    /// <summary>Gives the mock the folders that the code has every reason to expect.</summary>
    private static void Prepare(Mount mock, ReadOnlySpan<char> path, Intent intent)
    {
        mock.Reveal(path);
        if (intent != Intent.Read)
        {
            CertificateStore.CopyIfChanged(mock, path);
        }
    }

    private static Mount RefuseLink(string path, Intent intent)
    {
        var target = Links.Follow(path, intent);
        return Refusals.Refuse(
            target,
            $"MockFs refused a change to '{target}' on the real disk. The code named '{path}', in a folder that is real, but a link leads out of that folder. "
                + "If the change is meant to be real, list the link's target in Passthrough or in a MockFsAllow item, or use Mock.Bypass."
        );
    }
}
