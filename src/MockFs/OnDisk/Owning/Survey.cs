namespace MockFs.OnDisk;

/// <summary>One entry that a <see cref="Survey"/> has found.</summary>
/// <param name="path">Its full path.</param>
/// <param name="real">The entry, as it was before the survey touched it.</param>
/// <param name="proof">Null unless the run has made it.</param>
/// <param name="parent">Null for the survey's top.</param>
internal sealed class Surveyed(string path, DiskEntry real, Proof? proof, Surveyed? parent)
{
    public string Path { get; } = path;

    public string Name => System.IO.Path.GetFileName(Path);

    public DiskEntry Real { get; } = real;

    public Proof? Proof { get; } = proof;

    public Surveyed? Parent { get; } = parent;

    /// <summary>Whether it is a folder with entries that the survey could not see.</summary>
    public bool IsIncomplete { get; set; }
}

/// <summary>Lists a real tree of a run's, with the proof for each entry. It follows no link, and enters no mount.</summary>
internal static class Survey
{
    /// <summary>Parents first. Empty if the path has nothing that the run has made.</summary>
    /// <param name="top">The path of a <see cref="Top"/>.</param>
    /// <param name="proofs">The run's.</param>
    /// <param name="modes">Opens the run's own folders, if they are shut. With null they stay so.</param>
    /// <param name="entersAll">Whether to list a folder that was moved in, too.</param>
    public static List<Surveyed> Of(
        string top,
        Proofs proofs,
        OpenedModes? modes,
        bool entersAll = false
    )
    {
        if (Disk.Host.Look(top) is not { } real || proofs.Prove(top, real, null) is not { } proof)
        {
            return [];
        }

        List<Surveyed> found = [new(top, real, proof, null)];
        for (var index = 0; index < found.Count; index++)
        {
            var folder = found[index];
            var isMounted = folder.Real.IsMountPoint || folder.Real.Id.Device != real.Id.Device;
            if (!folder.Real.IsDirectory || isMounted)
            {
                continue;
            }

            if (folder.Proof is not null)
            {
                modes?.OpenToRead(folder.Path, folder.Real);
            }

            if (folder.Proof is not null || entersAll)
            {
                AddEntries(folder, proofs, found);
            }
        }

        return found;
    }

    private static void AddEntries(Surveyed folder, Proofs proofs, List<Surveyed> found)
    {
        var listing = Disk.Host.List(folder.Path);
        folder.IsIncomplete = listing is null;
        foreach (var (name, _) in listing ?? [])
        {
            var path = Path.Join(folder.Path, name);
            if (Disk.Host.Look(path, out var isUnknown) is { } real)
            {
                found.Add(new(path, real, proofs.Prove(path, real, folder.Proof), folder));
            }
            else
            {
                // A name that is not UTF-8 is listed with a replacement character, and cannot be found by that.
                folder.IsIncomplete |= isUnknown || name.Contains('\uFFFD');
            }
        }
    }
}
