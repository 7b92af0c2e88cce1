using System.ComponentModel;
using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Decides when the overlay's entries go to the disk, and which real entries are shared. See <see cref="IHandOver"/>.</summary>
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
    private readonly Newcomers newcomers;
    private readonly long start = DateTime.UtcNow.Ticks;
    private Handing? current;

    public Scratch(Overlay overlay, Places places)
    {
        this.overlay = overlay;
        this.places = places;
        ledger = new(places, start);
        newcomers = new(places, children);
        Traffic = new(overlay.Mount.Volume);
        Handles.MayMove = true;
    }

    public Traffic Traffic { get; }

    public IReadOnlyList<string> Record => ledger.Record;

    public bool HasChildren => children.Any;

    private bool HasShared => !ledger.IsEmpty || !newcomers.IsEmpty;

    private Volume Volume => overlay.Mount.Volume;

    public bool IsWriting(string path) =>
        current is { } handing && SystemPlaces.IsAnyOf(path, [.. handing.Tops]);

    public bool IsShared(string path) =>
        HasShared && Inspect(path, Intent.Change, walk => IsShared(walk, Intent.Change));

    public bool Takes(Walk walk, Intent intent)
    {
        if (making?.Contains(walk.Target, Places.Comparer) == true && IsVacant(walk))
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
            Traffic.AfterThisCall(() => RecordIfFailed(GiveAll(ForChild)));
        }
    }

    public IStartingChild BeforeChild(string program, IEnumerable<string> paths)
    {
        ListBeforeChild(paths);
        var child = children.Add();
        try
        {
            var failure = GiveAllForChild(Path.GetFileName(program));
            if (failure is (string path, string reason))
            {
                var message = Explain(path, reason);
                Refusals.ThrowIfReceived(path, message);
                throw new Win32Exception(message);
            }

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
        ListBeforeChild([overlay.Mount.BasePath]);
        children.AddUnknown();
        RecordIfFailed(GiveAllForChild($"a child of {library}"));
    }

    public IDisposable LetMake(string path, string forWhom)
    {
        Give(path, Intent.Change, forWhom);
        var target = FindVacancy(path, Intent.Change);
        return new Making(target, () => Adopt(target, forWhom));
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
        var source = Inspect(from, Intent.Change, walk =>
            walk.HasArrived && IsShared(walk, Intent.Change) ? walk.End.Shadow?.Original.Seen : null
        );
        var target = Inspect(to, Intent.Change, walk =>
            IsUnsharedVacancy(walk, Intent.Change) || IsTop(walk) ? walk.Target : null
        );
        if (source is null || target is null)
        {
            return null;
        }

        // It keeps its identity under the new name.
        ledger.Add(target, source, ForMove);
        return new Making(target, null);
    }

    public void Keep(string path)
    {
        if (HasShared && !OwnWork.IsActive)
        {
            var target = Links.Follow(Path.TrimEndingDirectorySeparator(path), Intent.Write);
            ledger.Keep(target);
            if (Disk.Host.Look(target) is null)
            {
                ledger.Forget(target);
                newcomers.Exclude(target);
            }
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
            FoldersAt(walk, isDeep).Where(real => !places.AreBelow(real.Path)).Any(HasDeletedEntry)
        );

    /// <summary>The path without links, if it names a shared entry in a folder that is not shared.</summary>
    public string? FindTop(string path) =>
        Inspect(path, Intent.Change, walk => IsTop(walk) ? walk.Target : null);

    /// <summary>Whatever appears at a vacant path is shared, though it is not removed at the end.</summary>
    public void Expect(string vacancy) => newcomers.Expect(vacancy);

    /// <summary>This process has just made what is at a path that was vacant, so it is shared, and is removed at the end.</summary>
    public void Adopt(string? vacancy, string forWhom)
    {
        if (
            vacancy is not null
            && Disk.Host.Look(vacancy) is { } real
            && !Identity.WasThereBefore(real, start)
        )
        {
            ledger.Add(vacancy, real, forWhom);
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

    /// <summary>Whether the walk has ended, or been stopped, at something shared or at a missing name in a shared folder.</summary>
    public bool IsShared(Walk walk, Intent intent)
    {
        lock (Volume.Gate)
        {
            if (walk is not { Verdict: Verdict.Mock, Conflict: null, Folder: { } folder })
            {
                return false;
            }

            return walk.End switch
            {
                { Entry: null } => walk.IsStoppedByDisk && IsShared(folder),
                { Entry.Node: DirectoryNode } when !walk.HasArrived => false,
                { Entry.Node: LinkNode } when !walk.HasArrived && walk.HasLeftDisksWay => false,
                { Shadow: { } end } => IsSharedEntry(end, intent),
                _ => false,
            };
        }
    }

    public void Clear() => Traffic.TryRunAlone(ledger.Clear);

    private static string NameOf(Walk walk) =>
        Path.GetFileName(Path.TrimEndingDirectorySeparator(walk.Target));

    private static string Explain(string path, string reason) =>
        $"MockFs.Native could not write '{path}' to the disk for a child process. {reason} Make room in that folder, or point TMPDIR at another.";

    private static void RecordIfFailed((string Path, string Reason)? failure)
    {
        if (failure is (string path, string reason))
        {
            Refusals.Announce(Refusals.Record(path, Explain(path, reason)));
        }
    }

    private bool IsSharedEntry(Shadow end, Intent intent)
    {
        var real = end.Original.Seen;
        if (real.IsDirectory)
        {
            // It may hold a file that could not leave memory.
            var mayMove = intent is Intent.Remove or Intent.Change;
            return IsShared(end) && !(mayMove && overlay.Changes.AreBelow(end.Directory));
        }

        // To remove a hard link that a child has made changes no other file.
        if (intent == Intent.Remove && real.Links > 1 && IsShared(end.Parent!))
        {
            return true;
        }

        return IsShared(end) && !end.Original.IsChanged;
    }

    private bool IsShared(Shadow shadow)
    {
        for (var step = shadow; step.Parent is not null; step = step.Parent)
        {
            var real = step.Original.Seen;
            if (Identity.WasThereBefore(real, start))
            {
                return false;
            }

            if (ledger.Has(step.Path, real) || newcomers.Include(step.Path, real))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsTop(Walk walk) =>
        walk.HasArrived && IsShared(walk, Intent.Change) && !IsShared(walk.Folder!);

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

    /// <summary>
    /// The real folder at which a walk has ended and, if asked, those below it that memory knows
    /// anything of.
    /// </summary>
    private static IEnumerable<Shadow> FoldersAt(Walk walk, bool isDeep) =>
        walk is { HasArrived: true, End.Shadow: { } top } ? FoldersAt(top, isDeep) : [];

    private static IEnumerable<Shadow> FoldersAt(Shadow top, bool isDeep)
    {
        if (top is not { IsInPlace: true, Entry.Node: DirectoryNode })
        {
            return [];
        }

        return isDeep
            ? top.Children.SelectMany(child => FoldersAt(child, isDeep)).Prepend(top)
            : [top];
    }

    private static bool HasDeletedEntry(Shadow folder) =>
        folder.Children.Any(child => !child.IsInPlace && folder.Directory.Find(child.Name) is null);

    /// <summary>The paths of the entries that the tests have added to a real folder.</summary>
    private static IEnumerable<string> OwnPathsIn(Shadow folder) =>
        folder
            .Directory.Known.Where(entry => folder.Find(entry.Name) is null)
            .Select(entry => Path.Join(folder.Path, entry.Name));

    private List<string> FindOwnIn(string folder, bool isDeep) =>
        Inspect(folder, Intent.Read, walk =>
            FoldersAt(walk, isDeep).SelectMany(OwnPathsIn).ToList()
        );

    private List<string> FindNew()
    {
        lock (Volume.Gate)
        {
            return Handing.FindNew(overlay, places);
        }
    }

    private void ListBeforeChild(IEnumerable<string> paths)
    {
        var named = paths.Select(path => Links.Follow(path, Intent.Read)).ToList();
        var parents = named.Concat(FindNew()).Select(Path.GetDirectoryName).OfType<string>();
        newcomers.ListBeforeChild([
            .. named.Concat(parents).Distinct().Where(RealDisk.HasDirectory),
        ]);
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
        var isDone = Traffic.TryRunAlone(() =>
        {
            lock (Volume.Gate)
            {
                handing = new(overlay, places, ledger, forWhom);
                current = handing;
                try
                {
                    give(handing);
                    if (handing.HasSplitLinks)
                    {
                        handing.GiveEach(FindNew());
                    }
                }
                finally
                {
                    current = null;
                }
            }
        });
        return isDone
            ? handing!.Failure
            : (places.Temp, "It was needed in the middle of another file call.");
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
