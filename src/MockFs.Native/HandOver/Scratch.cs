using System.Runtime.InteropServices;
using MockFs.Children;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Decides when the overlay's entries go to the disk. See <see cref="IHandOver"/>.</summary>
internal sealed class Scratch : IScratch
{
    private const string ForChild = "a running child";

    /// <summary>The missing paths that this thread is about to make on the disk.</summary>
    [ThreadStatic]
    private static List<string>? making;

    private readonly Overlay overlay;
    private readonly Places places;
    private readonly Ledger ledger;
    private readonly RunningChildren children = new();
    private readonly Claims claims;
    private readonly Sharing sharing;

    /// <summary>For the report: each path that has been written to the disk, and for whom.</summary>
    private readonly Dictionary<string, string> record = new(FullPaths.Comparer);
    private Handing? current;

    public Scratch(Overlay overlay, Places places)
    {
        this.overlay = overlay;
        this.places = places;
        ledger = new(places.Temp);
        claims = new(places, ledger, children);
        sharing = new(overlay, ledger, claims);
    }

    public IReadOnlyList<string> Record
    {
        get
        {
            lock (record)
            {
                return [.. record.Select(pair => $"{pair.Key} (for {pair.Value})")];
            }
        }
    }

    public List<Top> Tops => ledger.Proofs.Tops;

    public bool HasChildren => children.Any;

    private bool HasShared => sharing.HasAny;

    private Traffic Traffic => overlay.Mount.Traffic;

    private Volume Volume => overlay.Mount.Volume;

    public bool IsWriting(string path) =>
        current is { } handing && SystemPlaces.IsAnyOf(path, [.. handing.Tops]);

    public bool IsShared(string path) =>
        HasShared && Inspect(path, Intent.Change, walk => IsShared(walk, Intent.Change));

    public bool Takes(Walk walk, Intent intent)
    {
        if (making?.Contains(walk.Target, FullPaths.Comparer) == true && IsVacant(walk))
        {
            return true;
        }

        if (!HasShared || !IsShared(walk, intent))
        {
            return false;
        }

        // What memory has noted of an entry that is about to go would be taken for a conflict.
        if (
            intent is Intent.Remove or Intent.Change
            && walk is { HasArrived: true, End.Shadow: { HasChanges: true } old }
        )
        {
            walk.GiveUp(walk.Folder!, old.Name, old.Original.Seen);
        }

        return true;
    }

    public void BeforeChange()
    {
        if (children.Any)
        {
            Lane.Current.AfterThisCall(() => RecordIfFailed(GiveAll(ForChild)));
        }
    }

    public void AfterRealChange(string path)
    {
        ledger.LookAgain(Path.TrimEndingDirectorySeparator(path));
        ledger.ShowLife();
    }

    public IStartingChild BeforeChild(string program, IEnumerable<string> paths)
    {
        var child = children.Add();
        try
        {
            var failure = GiveAllForChild(Path.GetFileName(program));
            if (failure is (string path, string reason))
            {
                throw ChildProcess.Refuse(path, Explain(path, reason));
            }

            var closeClaims = claims.ForChild(paths);
            child.AtEnd = () =>
            {
                closeClaims();
                ledger.ShowLife();
            };
            return child;
        }
        catch
        {
            child.Dispose();
            throw;
        }
    }

    /// <summary>As <see cref="BeforeChild"/>, for one that a native library starts.</summary>
    public void BeforeUnknownChild(string library)
    {
        children.AddUnknown();
        claims.BeforeAnyChild();
        RecordIfFailed(GiveAllForChild($"a child of {library}"));
    }

    public IDisposable LetMake(string path, string forWhom)
    {
        Give(path, Intent.Change, forWhom);
        var target = FindVacancy(path, Intent.Change);
        var before = DateTime.UtcNow;
        return new Making(target, () => Adopt(target, forWhom, before));
    }

    public IDisposable? Join(string from, string to)
    {
        if (!IsShared(from) && !IsShared(to))
        {
            return null;
        }

        const string ForMove = "a move or a link";
        ledger.KeepAlso(from, to);
        Give(from, Intent.Change, ForMove);
        Give(to, Intent.Change, ForMove);
        var target = Inspect(to, Intent.Change, walk =>
            IsUnsharedVacancy(walk, Intent.Change) || IsTop(walk) ? walk.Target : null
        );
        if (VouchFor(from) is not var (real, since) || target is null)
        {
            return null;
        }

        // It keeps its identity under the new name.
        AddTop(new(target, real.Identity, since, IsTemporary: true), ForMove);
        return new Making(target, null);
    }

    /// <summary>Call it before an entry is moved or linked. If it is shared, it stays so in any folder of the run's, even a younger one.</summary>
    public (DiskEntry Real, long Since)? VouchFor(string path) =>
        Inspect<(DiskEntry, long)?>(path, Intent.Change, walk =>
        {
            if (
                walk is not { HasArrived: true, End.Shadow: { } end }
                || !IsShared(walk, Intent.Change)
                || sharing.Prove(end) is not { } proof
            )
            {
                return null;
            }

            ledger.Proofs.Vouch(end.Original.Seen.Identity, proof.Since);
            return (end.Original.Seen, proof.Since);
        });

    public void Keep(string path)
    {
        if (!HasShared && !places.IsInOutput(path))
        {
            return;
        }

        var target = Links.Follow(Path.TrimEndingDirectorySeparator(path), Intent.Write);
        ledger.Keep(target);
        if (Disk.Host.Look(target) is null)
        {
            ledger.LookAgain(target);
            claims.Exclude(target);
        }
    }

    /// <summary>Hands over what memory has on the way to a path. Returns why that failed, if the disk gave a reason.</summary>
    public string? Give(string path, Intent intent, string forWhom)
    {
        // A link that has been handed over may lead to more that is in memory.
        string? tried = null;
        while (Inspect(path, intent, walk => walk.FirstOwnPath) is { } own && own != tried)
        {
            tried = own;
            if (Run(forWhom, handing => handing.Give(own)) is { } failure)
            {
                return failure.Reason;
            }
        }

        return null;
    }

    /// <summary>The path without links, if nothing is there and it is in a real folder of a scratch place that is not shared.</summary>
    private string? FindVacancy(string path, Intent intent) =>
        Inspect(path, intent, walk => IsUnsharedVacancy(walk, intent) ? walk.Target : null);

    /// <summary>As <see cref="FindVacancy"/>, but a folder on the way may be the first that is missing.</summary>
    public string? FindFirstVacancy(string path, Intent intent)
    {
        string? step = Path.TrimEndingDirectorySeparator(path);
        while (step is not null && !RealDisk.Has(step))
        {
            if (FindVacancy(step, intent) is { } vacancy)
            {
                return vacancy;
            }

            step = Path.GetDirectoryName(step);
        }

        return null;
    }

    /// <summary>Hands over what the tests have put in a real folder. False if some of that stays in memory.</summary>
    public bool TryGiveAllIn(string folder, Func<string> forWhom, bool isDeep = false)
    {
        if (FindOwnIn(folder, isDeep) is { Count: > 0 } own)
        {
            Run(forWhom(), handing => handing.GiveEach(own));
            return FindOwnIn(folder, isDeep).Count == 0;
        }

        return true;
    }

    /// <summary>Whether a real listing would show what the tests have deleted. All tests share a scratch place itself, so that does not count.</summary>
    public bool HasHiddenIn(string folder, bool isDeep) =>
        Inspect(folder, Intent.Read, walk =>
            RealFolders
                .At(walk, isDeep)
                .Where(real => !places.AreBelow(real.Path))
                .Any(RealFolders.HasDeletedEntry)
        );

    /// <summary>The path without links, if it names a shared entry in a folder that is not shared.</summary>
    public string? FindTop(string path) =>
        Inspect(path, Intent.Change, walk => IsTop(walk) ? walk.Target : null);

    /// <summary>A library is about to make a vacant path. What it makes is shared, though it is not removed at the end.</summary>
    public void Expect(string vacancy) => claims.ForCall(vacancy);

    /// <summary>This process has just made what is at a path that was vacant, so it is shared, and is removed at the end.</summary>
    /// <param name="vacancy">The path.</param>
    /// <param name="forWhom">For the report.</param>
    /// <param name="before">A time before the call. An older entry was moved or linked there.</param>
    public void Adopt(string? vacancy, string forWhom, DateTime before)
    {
        if (vacancy is null || Disk.Host.Look(vacancy) is not { } real)
        {
            return;
        }

        var since = ledger.Proofs.FindVouched(real.Identity);
        if (since is not null || !real.IsOlderThan(before.Ticks - Claims.Lag))
        {
            AddTop(new(vacancy, real.Identity, since ?? real.Birth, IsTemporary: true), forWhom);
        }
    }

    /// <summary>Asks something about where a path leads, with the volume's lock held.</summary>
    public T Inspect<T>(string path, Intent intent, Func<Walk, T> question)
    {
        using var pass = Traffic.Enter();
        using var walk = overlay.WalkTo(path, intent, Reach.Usual);
        lock (Volume.Gate)
        {
            return question(walk);
        }
    }

    /// <inheritdoc cref="Sharing.Includes(Walk, Intent)"/>
    public bool IsShared(Walk walk, Intent intent) => sharing.Includes(walk, intent);

    /// <summary>Removes what has been handed over. If a call is in the way, the next run does.</summary>
    public void Clear() =>
        Traffic.RunAlone(() =>
        {
            LeaveCurrentDirectory();
            foreach (var path in ledger.Clear())
            {
                StandardError.Say(
                    $"MockFs has left '{path}' on the disk. It is in a folder of the tests', but something moved or mounted it there, and it may be the only copy."
                );
            }
        });

    private static string NameOf(Walk walk) =>
        Path.GetFileName(Path.TrimEndingDirectorySeparator(walk.Target));

    private static string Explain(string path, string reason) =>
        $"MockFs.Native could not write '{path}' to the disk for a child process. {reason}";

    private static void RecordIfFailed((string Path, string Reason)? failure)
    {
        if (failure is (string path, string reason))
        {
            Refusals.Announce(Refusals.Record(path, Explain(path, reason)));
        }
    }

    private void AddTop(Top top, string forWhom)
    {
        ledger.Add(top);
        lock (record)
        {
            record.TryAdd(top.Path, forWhom);
        }
    }

    /// <summary>Windows does not delete a process's current directory.</summary>
    private void LeaveCurrentDirectory()
    {
        if (
            OperatingSystem.IsWindows()
            && SystemPlaces.IsAnyOf(RealDisk.GetFullPath("."), [.. Tops.Select(top => top.Path)])
        )
        {
            RealDisk.Run(() => Directory.SetCurrentDirectory(places.Temp));
        }
    }

    private bool IsTop(Walk walk) =>
        walk.HasArrived && IsShared(walk, Intent.Change) && sharing.Prove(walk.Folder!) is null;

    private bool IsUnsharedVacancy(Walk walk, Intent intent) =>
        IsVacant(walk) && !IsShared(walk, intent);

    /// <summary>Whether the walk has ended at a name that neither memory nor the disk has, in a real folder of a scratch place.</summary>
    private bool IsVacant(Walk walk)
    {
        lock (Volume.Gate)
        {
            if (walk is not { Verdict: Verdict.Mock, Conflict: null, HasArrived: true })
            {
                return false;
            }

            return walk is { End.Entry: null, Folder: { } folder }
                && folder.Find(NameOf(walk)) is null
                && places.Include(folder.Path);
        }
    }

    private List<string> FindOwnIn(string folder, bool isDeep) =>
        Inspect(folder, Intent.Read, walk =>
            RealFolders.At(walk, isDeep).SelectMany(RealFolders.OwnPathsIn).ToList()
        );

    private List<string> FindNew()
    {
        lock (Volume.Gate)
        {
            return Handing.FindNew(overlay, places);
        }
    }

    private (string Path, string Reason)? GiveAll(string forWhom) =>
        FindNew().Count == 0 ? null : Run(forWhom, handing => handing.GiveEach(FindNew()));

    /// <summary>
    /// As <see cref="GiveAll"/>, but it waits for the calls that are under way, which may be making
    /// something. So it looks for new entries only after that wait, and then again to see whether
    /// any had to stay.
    /// </summary>
    private (string Path, string Reason)? GiveAllForChild(string forWhom)
    {
        var failure = Run(forWhom, handing => handing.GiveEach(FindNew()));
        if (failure is not null || FindNew().Count == 0)
        {
            return failure;
        }

        // A pool of connections may be all that keeps a database open.
        overlay.Mount.Release();
        return GiveAll(forWhom);
    }

    /// <summary>Runs one hand-over, when no other file call is under way. Returns its first failure.</summary>
    private (string Path, string Reason)? Run(string forWhom, Action<Handing> give)
    {
        Handing? handing = null;
        var obstacle = Traffic.RunAlone(() =>
        {
            lock (Volume.Gate)
            {
                handing = new(overlay, places, ledger, (path, real) =>
                    AddTop(new(path, real.Identity, real.Birth, IsTemporary: true), forWhom)
                );
                current = handing;
                try
                {
                    give(handing);
                    if (handing.HasSplitLinks)
                    {
                        handing.GiveEach(FindNew());
                    }

                    // Beside a running child this happens for each new entry, which is too often to wait for the disk's clock.
                    handing.End(waitsForClock: forWhom != ForChild);
                }
                finally
                {
                    current = null;
                }
            }
        });
        return obstacle is null ? handing!.Failure : (places.Temp, obstacle);
    }

    /// <summary>While it lasts, this thread's calls make a vacant path on the disk.</summary>
    private sealed class Making : IDisposable
    {
        private readonly string? path;
        private readonly Action? afterwards;

        public Making(string? path, Action? afterwards)
        {
            this.path = path;
            this.afterwards = afterwards;
            if (path is not null)
            {
                making ??= [];
                making.Add(path);
            }
        }

        public void Dispose()
        {
            if (path is not null)
            {
                var error = Marshal.GetLastSystemError();
                making!.Remove(path);
                afterwards?.Invoke();
                Marshal.SetLastSystemError(error);
            }
        }
    }
}
