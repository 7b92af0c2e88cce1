using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Proves that a child or a native library has made a real entry in a folder that is not the run's, and then enters it in the
/// <see cref="Ledger"/>. The proof is that the test named its path, that it was not there then or before the first child, and that it appeared while that one ran.
/// Only in the output directory, where nothing is a person's, is it enough to be born while any child ran. Thread-safe.
/// </summary>
internal sealed class Claims(Places places, Ledger ledger, RunningChildren children)
{
    /// <summary>The disk's clock lags behind the system's by up to this much.</summary>
    public static readonly long Lag = TimeSpan.FromMilliseconds(20).Ticks;

    /// <summary>How long after a call of C++'s, whose end cannot be seen, its entry may be born.</summary>
    private static readonly long LongestCall = TimeSpan.FromSeconds(1).Ticks;

    private readonly Dictionary<string, List<Claim>> open = new(FullPaths.Comparer);

    /// <summary>The paths in the output directory that this process has written on purpose.</summary>
    private readonly HashSet<string> onPurpose = new(FullPaths.Comparer);
    private readonly FirstNames firstNames = new(places, ledger.Proofs);
    private volatile bool isEmpty = true;

    public bool IsEmpty => isEmpty;

    /// <summary>A child is about to start. Returns what to do when it has ended.</summary>
    /// <param name="named">The full paths that the test names to it.</param>
    public Action ForChild(IEnumerable<string> named)
    {
        var paths = named
            .Select(path => Links.Follow(Path.TrimEndingDirectorySeparator(path), Intent.Change))
            .Distinct()
            .Where(IsClaimable)
            .ToList();
        BeforeAnyChild();
        var claim = new Claim(DateTime.UtcNow.Ticks - Lag, long.MaxValue);
        Add(paths, claim);
        return () =>
        {
            lock (open)
            {
                paths.ForEach(path => Close(path, claim));
            }
        };
    }

    public void BeforeAnyChild() => firstNames.Take();

    /// <summary>A library is about to make a vacant path, in a call that cannot be made from here.</summary>
    public void ForCall(string path)
    {
        var now = DateTime.UtcNow.Ticks;
        Add([path], new(now - Lag, now + LongestCall));
    }

    /// <summary>This process is about to make a vacant path on purpose, so it is no child's work.</summary>
    public void Exclude(string path)
    {
        lock (open)
        {
            open.Remove(path);
            if (places.IsInOutput(path))
            {
                onPurpose.Add(path);
            }
        }
    }

    /// <summary>If a claim proves an entry, the ledger has it afterwards.</summary>
    public void Settle(string path, DiskEntry real)
    {
        if (isEmpty)
        {
            return;
        }

        // This also closes the claims of the children that have ended.
        var isBornBesideChild = children.LivedAt(real.Birth, Lag);
        lock (open)
        {
            var isClaimed = open.GetValueOrDefault(path)?.Exists(claim => Covers(claim, real));
            var isOutput =
                places.IsInOutput(path) && path != places.Output && !onPurpose.Contains(path);
            if (isClaimed == true || (isOutput && isBornBesideChild && firstNames.WasVacant(path)))
            {
                Enter(path, real);
            }
        }
    }

    /// <summary>Whether a path is in a scratch place, and nobody else has an entry there.</summary>
    private bool IsClaimable(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder || !places.Include(folder))
        {
            return false;
        }

        return Disk.Host.Look(path, out var isUnknown) is { } real
            ? ledger.Proofs.Prove(path, real, null) is not null
            : !isUnknown && firstNames.WasVacant(path);
    }

    private void Add(List<string> paths, Claim claim)
    {
        lock (open)
        {
            isEmpty = false;
            foreach (var path in paths)
            {
                var ofChildren = open.GetValueOrDefault(path)?.Where(other => other.IsChilds);
                open[path] = [.. ofChildren ?? [], claim];
            }
        }
    }

    /// <summary>Whatever comes to the path after this look is not the child's.</summary>
    private void Close(string path, Claim claim)
    {
        if (!open.TryGetValue(path, out var claims) || !claims.Remove(claim))
        {
            return;
        }

        if (claims.Count == 0)
        {
            open.Remove(path);
        }

        if (Disk.Host.Look(path) is { } real && Covers(claim, real))
        {
            Enter(path, real);
        }
    }

    /// <summary>An older entry was moved there, which is as good only if it was the run's before.</summary>
    private bool Covers(Claim claim, DiskEntry real)
    {
        var isInTime = claim.IsChilds || (real.Birth != 0 && real.Birth <= claim.Until);
        var isOwn = ledger.Proofs.FindVouched(real.Identity) is not null;
        return isInTime && (isOwn || !real.IsOlderThan(claim.From));
    }

    private void Enter(string path, DiskEntry real)
    {
        var isUsers =
            OperatingSystem.IsWindows() || real.Metadata.UserId == UnixApi.Native.GetUserId();
        if (isUsers && ledger.Proofs.Prove(path, real, null) is null)
        {
            var since = ledger.Proofs.FindVouched(real.Identity) ?? real.Birth;
            ledger.Add(new(path, real.Identity, since, IsTemporary: false));
        }
    }

    private sealed class Claim(long from, long until)
    {
        public long From { get; } = from;

        public long Until { get; } = until;

        /// <summary>A child's claim lasts until it is closed.</summary>
        public bool IsChilds => Until == long.MaxValue;
    }
}
