namespace MockFs.OnDisk;

/// <summary>The proof that a run has made a real entry. A folder's proof extends to what has been born in it.</summary>
/// <param name="Since">When the run's part of the disk began there. An older entry was moved in.</param>
/// <param name="Device">The drive. Whatever is on another was mounted there.</param>
internal readonly record struct Proof(long Since, long Device);

/// <summary>An entry that a run has made in a folder that is not its own.</summary>
/// <param name="Path">Its full path, with no link in it.</param>
/// <param name="Identity">Whatever else comes to that path is not the run's.</param>
/// <param name="Since">See <see cref="Proof.Since"/>.</param>
/// <param name="IsTemporary">Whether it is removed at the end. A child's own output is not, since a run on the disk would leave that too.</param>
internal sealed record Top(string Path, Identity Identity, long Since, bool IsTemporary);

/// <summary>
/// The one rule for "this run made that entry". Nothing on the disk is destroyed without it. A live run's proofs are in its
/// <see cref="Ledger"/>, and a killed one's are read from its <see cref="NoteFile"/>. Thread-safe.
/// </summary>
internal sealed class Proofs
{
    private readonly Dictionary<string, List<Top>> tops = new(FullPaths.Comparer);

    /// <summary>The entries that are known to be the run's, and so may be older than a folder of the run's that they are moved to.</summary>
    private readonly Dictionary<Identity, long> vouchedFor = [];
    private readonly HashSet<string> kept = new(FullPaths.Comparer);

    /// <summary>Outer ones first.</summary>
    public List<Top> Tops
    {
        get
        {
            lock (tops)
            {
                return [.. tops.Values.SelectMany(list => list).OrderBy(top => top.Path.Length)];
            }
        }
    }

    /// <summary>Null unless the run has made the entry.</summary>
    /// <param name="path">Where it is, with no link on the way.</param>
    /// <param name="real">The entry.</param>
    /// <param name="ofFolder">The proof for the folder that holds it, if there is one.</param>
    public Proof? Prove(string path, DiskEntry real, Proof? ofFolder)
    {
        if (real.IsMountPoint)
        {
            return null;
        }

        lock (tops)
        {
            if (TopsAt(path).Find(top => top.Identity == real.Identity) is { } found)
            {
                return new(found.Since, real.Id.Device);
            }

            if (ofFolder is not { } proof || (real.IsDirectory && real.Id.Device != proof.Device))
            {
                return null;
            }

            if (vouchedFor.TryGetValue(real.Identity, out var since))
            {
                return proof with { Since = Math.Min(since, proof.Since) };
            }

            return real.IsOlderThan(proof.Since) ? null : proof;
        }
    }

    /// <summary>A path has several while a move over it may still fail.</summary>
    public List<Top> TopsAt(string path)
    {
        lock (tops)
        {
            return tops.GetValueOrDefault(path) ?? [];
        }
    }

    public void Add(Top top)
    {
        lock (tops)
        {
            tops[top.Path] = [top, .. TopsAt(top.Path).Where(old => old.Identity != top.Identity)];
            vouchedFor[top.Identity] = top.Since;
        }
    }

    /// <summary>Forgets the tops at a path, but for the one that is there now.</summary>
    public void KeepOnly(string path, Identity? there)
    {
        lock (tops)
        {
            if (tops.Remove(path, out var old) && old.Find(top => top.Identity == there) is { } top)
            {
                tops[path] = [top];
            }
        }
    }

    public void Vouch(Identity identity, long since)
    {
        lock (tops)
        {
            vouchedFor[identity] = since;
        }
    }

    /// <summary>The <see cref="Proof.Since"/> of an entry that has been vouched for.</summary>
    public long? FindVouched(Identity identity)
    {
        lock (tops)
        {
            return vouchedFor.TryGetValue(identity, out var since) ? since : null;
        }
    }

    /// <summary>Saves a path, and all below it, from every clean-up. False if it was saved already.</summary>
    public bool Keep(string path)
    {
        lock (tops)
        {
            return kept.Add(path);
        }
    }

    public bool IsKept(string path)
    {
        lock (tops)
        {
            return kept.Contains(path);
        }
    }

    public List<string> KeptBelow(string folder)
    {
        lock (tops)
        {
            return [.. kept.Where(path => FullPaths.IsWithin(path, folder, FullPaths.Comparison))];
        }
    }
}
