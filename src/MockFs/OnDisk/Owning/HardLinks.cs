namespace MockFs.OnDisk;

/// <summary>Tells whether a file of a run's has a name outside that run's trees, through which someone else would see it change. Thread-safe.</summary>
internal sealed class HardLinks(Proofs proofs)
{
    /// <summary>The names of the files that have several, as the last search found them.</summary>
    private volatile ILookup<Identity, string>? names;

    public bool LeadOutside(DiskEntry real)
    {
        if (real.IsDirectory || real.Links <= 1 || AreAllKnown(real))
        {
            return false;
        }

        names = proofs
            .Tops.SelectMany(top => Survey.Of(top.Path, proofs, modes: null))
            .Where(found => found is { Proof: not null, Real: { IsDirectory: false, Links: > 1 } })
            .DistinctBy(found => found.Path)
            .ToLookup(found => found.Real.Identity, found => found.Path);
        return !AreAllKnown(real);
    }

    private bool AreAllKnown(DiskEntry real) =>
        names?[real.Identity].Count(path => Disk.Host.Look(path)?.Identity == real.Identity)
        >= real.Links;
}
