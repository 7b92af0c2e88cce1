using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// Says which real entries are shared: those for which the run has a <see cref="Proof"/>. A test's call on one is the real call. On any
/// other real entry it changes only memory.
/// </summary>
internal sealed class Sharing(Overlay overlay, Ledger ledger, Claims claims)
{
    public bool HasAny => !ledger.IsEmpty || !claims.IsEmpty;

    /// <summary>Whether the walk has ended, or been stopped, at something shared or at a missing name in a shared folder.</summary>
    public bool Includes(Walk walk, Intent intent)
    {
        lock (overlay.Mount.Volume.Gate)
        {
            if (walk is not { Verdict: Verdict.Mock, Conflict: null, Folder: { } folder })
            {
                return false;
            }

            return walk.End switch
            {
                { Entry: null } => walk.IsStoppedByDisk && Prove(folder) is not null,
                { Entry.Node: DirectoryNode } when !walk.HasArrived => false,
                { Entry.Node: LinkNode } when !walk.HasArrived && walk.HasLeftDisksWay => false,
                { Shadow: { } end } => Includes(end, intent),
                _ => false,
            };
        }
    }

    /// <summary>Call it with the volume's lock held.</summary>
    public Proof? Prove(Shadow shadow)
    {
        if (shadow.Parent is null)
        {
            return null;
        }

        var (path, real) = (shadow.Path, shadow.Original.Seen);
        return ledger.Proofs.Prove(path, real, Prove(shadow.Parent)) ?? ProveByClaim(path, real);
    }

    private Proof? ProveByClaim(string path, DiskEntry real)
    {
        claims.Settle(path, real);
        return ledger.Proofs.Prove(path, real, null);
    }

    private bool Includes(Shadow end, Intent intent)
    {
        var real = end.Original.Seen;
        if (real.IsDirectory)
        {
            // It may hold a file that could not leave memory.
            var mayMove = intent is Intent.Remove or Intent.Change;
            return Prove(end) is not null && !(mayMove && overlay.Changes.AreBelow(end.Directory));
        }

        // To remove one of a file's several names changes no other.
        if (intent == Intent.Remove && real.HasOtherNames && Prove(end.Parent!) is not null)
        {
            return true;
        }

        var showsElsewhere = intent is not (Intent.Read or Intent.Remove);
        return Prove(end) is not null
            && !end.Original.IsChanged
            && !(showsElsewhere && ledger.HardLinks.LeadOutside(real));
    }
}
