using System.Runtime.InteropServices;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Suite;

/// <summary>
/// One call's way along a path. It looks at each real name on the way, with no lock held, and
/// fetches it into the volume, so that the volume can answer as if it held the whole disk. When it
/// is disposed, all that the call has not changed leaves the volume again.
/// </summary>
internal sealed class Walk(Mount mount, Shadows shadows, Filter filter) : IDisposable
{
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, '/'];

    private readonly Volume volume = mount.Volume;
    private readonly List<Shadow> used = [];
    private List<OpenFile>? held;

    /// <summary>The path, with the links that have been met replaced by their targets.</summary>
    public string Target { get; private set; } = "";

    /// <summary>Not <see cref="Verdict.Mock"/> if a link has led to a place that is real.</summary>
    public Verdict Verdict { get; private set; }

    public Conflict? Conflict { get; private set; }

    /// <summary>The last place that was reached. It has no entry if a name was missing.</summary>
    public Place End { get; private set; }

    /// <summary>Whether <see cref="End"/> is what the path names, and not something that was in the way.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Whether it was stopped by something that the disk has, or lacks, too.</summary>
    public bool IsStoppedByDisk { get; private set; }

    /// <summary>Whether it has met a name that the tests have deleted, or a link that they have made.</summary>
    public bool HasLeftDisksWay { get; private set; }

    /// <summary>The real folder that holds <see cref="End"/>, if there is one.</summary>
    public Shadow? Folder { get; private set; }

    /// <summary>The path of the first entry on the way that the tests have made or moved there.</summary>
    public string? FirstOwnPath { get; private set; }

    public IReadOnlyList<Shadow> Used => used;

    public void Run(string path, Intent intent, bool followsLast)
    {
        Target = path;
        var links = 0;
        while (true)
        {
            var next = RunStraight(followsLast, ref links);
            if (next is null || links > volume.Traits.MaxLinks)
            {
                return;
            }

            Target = next;
            if (!next.Split(Separators).Contains(".."))
            {
                Verdict = DiskAccess.DecideAfterLink(mount, next, intent);
            }

            if (Verdict != Verdict.Mock)
            {
                return;
            }
        }
    }

    /// <summary>Brings one name of a real folder up to date. Afterwards there may be a <see cref="Conflict"/>.</summary>
    public Place Step(Shadow folder, string name)
    {
        var path = Path.Join(folder.Path, name);
        while (true)
        {
            Shadow? known;
            DiskEntry? seen;
            bool isHiddenFolder;
            lock (volume.Gate)
            {
                known = folder.Find(name);
                seen = known?.Original.Seen;
                isHiddenFolder =
                    seen is { IsDirectory: true }
                    && folder.Directory.Find(name)?.Node is not DirectoryNode;
            }

            var isUnknown = false;
            var real = CanBeReal(path, name) ? Disk.Host.Look(path, out isUnknown) : null;
            var inner = isHiddenFolder && real?.MayBe(seen!) == true ? FindChangeIn(known!) : null;
            lock (volume.Gate)
            {
                // Another thread may have looked later than this one.
                if (folder.Find(name) != known || !ReferenceEquals(known?.Original.Seen, seen))
                {
                    continue;
                }

                if (folder.IsInPlace)
                {
                    Conflict = FindObstacle(path, isUnknown, inner)
                        ?? shadows.Reconcile(folder, name, real);
                }

                return Arrive(folder, name, isUnknown);
            }
        }
    }

    /// <summary>Lets a name that both sides have changed be the disk's again.</summary>
    public void GiveUp(Shadow folder, string name, DiskEntry? real)
    {
        lock (volume.Gate)
        {
            shadows.GiveUp(folder, name, real);
        }

        End = Step(folder, name);
        HasArrived = Conflict is null;
    }

    /// <summary>Lets the volume see a file as held by another process, until the call is done.</summary>
    public void HoldAsAnotherProcess(string path)
    {
        if (volume.OpenForeign(path, out var file) == Error.None)
        {
            held ??= [];
            held.Add(file);
        }
    }

    /// <summary>Lets the real call answer after all.</summary>
    /// <param name="path">The call's own path. Unless a link in memory was on the way, the disk is given that, and treats its links as it would.</param>
    public void LeaveToDisk(string path)
    {
        Verdict = Verdict.Disk;
        Target = HasLeftDisksWay ? Target : path;
    }

    public void Refuse(Conflict conflict) => Conflict = conflict;

    /// <summary>The conflict makes no difference to this call.</summary>
    public void Overlook() => Conflict = null;

    public void Dispose()
    {
        // The call's own error code has been set by now.
        var error = Marshal.GetLastSystemError();
        lock (volume.Gate)
        {
            foreach (var file in held ?? [])
            {
                volume.Close(file);
            }

            for (var index = used.Count - 1; index >= 0; index--)
            {
                used[index].Users--;
                shadows.Settle(used[index]);
            }

            held = null;
            used.Clear();
            filter.ForgetWhatLeft();
        }

        Marshal.SetLastSystemError(error);
    }

    /// <summary>A conflict that the look at the disk has shown by itself, before any versions are compared.</summary>
    private static Conflict? FindObstacle(string path, bool isUnknown, string? changedInside)
    {
        if (isUnknown)
        {
            return Conflict.Unreadable(path);
        }

        return changedInside is null ? null : Conflict.ChangedInside(path, changedInside);
    }

    /// <summary>
    /// The path to go on with: a link's target, which starts at its folder unless it is rooted, and then the names that are left.</summary>
    private static string Join(string folder, string first, string[] rest, string ending)
    {
        var start = Path.IsPathRooted(first) ? "" : folder;
        var hasEnding = rest.Length == 0 && Path.EndsInDirectorySeparator(first);
        return Path.Join([start, first, .. rest]) + (hasEnding ? "" : ending);
    }

    /// <summary>
    /// Whether to look for a name on the disk. The kernel's trees are left out: their files have no
    /// length to copy, so a change finds nothing there.
    /// </summary>
    private bool CanBeReal(string path, string name) =>
        volume.CheckName(name) == Error.None && Array.IndexOf(SystemPlaces.KernelTrees, path) < 0;

    /// <summary>Walks until the path ends, or turns at a link or at <c>..</c>. Then it returns the path to go on with.</summary>
    private string? RunStraight(bool followsLast, ref int links)
    {
        var root = Path.GetPathRoot(Target)!;
        var names = Target[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        var endsAsFolder = Path.EndsInDirectorySeparator(Target) || names is [.., "."];
        var ending = endsAsFolder ? $"{Path.DirectorySeparatorChar}" : "";
        if (Array.IndexOf(names, ".") >= 0)
        {
            names = Array.FindAll(names, name => name != ".");
        }

        for (var index = Start(root, names); index < names.Length; index++)
        {
            if (End.Entry?.Node is not DirectoryNode directory || !MayEnter(directory))
            {
                return null;
            }

            if (names[index] == "..")
            {
                var parent = PathOf(directory.Entry.Parent ?? directory);
                return Join(parent, "", names[(index + 1)..], ending);
            }

            Folder = End.Shadow;
            End = Folder is null
                ? FindInMemory(directory, names[index])
                : Step(Folder, names[index]);
            if (Conflict is not null)
            {
                return null;
            }

            if (Folder is not null && End is { Entry: not null, Shadow: null })
            {
                FirstOwnPath ??= Path.Join(Folder.Path, End.Entry.Name);
            }

            var isFollowed = index < names.Length - 1 || followsLast || endsAsFolder;
            if (isFollowed && End.Entry?.Node is LinkNode link)
            {
                links++;
                VisitIfTests(link);
                IsStoppedByDisk = false;
                HasLeftDisksWay |= End.Shadow is null;
                var next = Join(PathOf(directory), link.Target, names[(index + 1)..], ending);
                return Tidy(next, root);
            }
        }

        HasArrived = true;
        return null;
    }

    /// <summary>A link's target may have doubled separators and dots, and on Windows a root with no drive.</summary>
    private static string Tidy(string path, string linksRoot)
    {
        var root = Path.GetPathRoot(path)!;
        var names = path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        var endsAsFolder = Path.EndsInDirectorySeparator(path) || names is [.., "."];
        return Join(
            Path.IsPathFullyQualified(root) ? root : linksRoot,
            "",
            Array.FindAll(names, name => name != "."),
            endsAsFolder ? $"{Path.DirectorySeparatorChar}" : ""
        );
    }

    /// <summary>Starts at the deepest folder that memory has, if one look shows that the path still leads there. Returns how many names that took.</summary>
    private int Start(string rootName, string[] names)
    {
        rootName = Path.EndsInDirectorySeparator(rootName) ? rootName : rootName + Separators[0];
        var depth = 0;
        Shadow? folder;
        lock (volume.Gate)
        {
            folder = shadows.FindRoot(rootName);
            while (
                depth < names.Length - 1
                && folder?.Find(names[depth]) is { Entry.Node: DirectoryNode, IsInPlace: true } next
                && volume.User.May(folder.Entry.Node, Permission.Search)
            )
            {
                folder = next;
                depth++;
            }

            Use(depth > 0 ? folder : null);
        }

        if (depth > 0 && IsStillThere(folder!))
        {
            End = new(folder!.Entry, folder);
            return depth;
        }

        var real = Disk.Host.Look(rootName);
        lock (volume.Gate)
        {
            folder = real is { IsDirectory: true } ? shadows.AddRoot(rootName, real) : null;
            folder?.Original.CatchUp(volume, real!);
            End = new(folder?.Entry, folder);
            IsStoppedByDisk = true;
            return 0;
        }
    }

    private bool IsStillThere(Shadow folder)
    {
        var seen = folder.Original.Seen;
        var real = Disk.Host.Look(folder.Path);
        lock (volume.Gate)
        {
            if (real?.MayBe(seen) != true || !folder.IsInPlace)
            {
                return false;
            }

            if (ReferenceEquals(folder.Original.Seen, seen))
            {
                folder.Original.CatchUp(volume, real);
            }

            return true;
        }
    }

    /// <summary>A real folder whose mode is the disk's is left to the disk, which also knows its access lists.</summary>
    private bool MayEnter(DirectoryNode directory)
    {
        lock (volume.Gate)
        {
            var isDisksMode = directory.Metadata.Mode == End.Shadow?.Original.Seen.Metadata.Mode;
            var mayEnter = isDisksMode || volume.User.May(directory, Permission.Search);
            IsStoppedByDisk &= mayEnter;
            return mayEnter;
        }
    }

    /// <summary>What the tests see under a name that has just been compared with the disk.</summary>
    private Place Arrive(Shadow folder, string name, bool isUnknown)
    {
        var entry = folder.Directory.Find(name);
        var shadow = folder.Find(name);
        Use(shadow);
        HasLeftDisksWay |= shadow is { IsInPlace: false };
        IsStoppedByDisk = shadow?.IsInPlace ?? entry is null;
        if (isUnknown && !volume.User.May(folder.Directory, Permission.Search))
        {
            // The disk and the volume both refuse it.
            Conflict = null;
            return new() { IsUnknown = true };
        }

        return new(entry, entry is null ? null : folder.Of(entry)) { IsUnknown = isUnknown };
    }

    /// <summary>Following a link moves its access time, even if the real call then answers.</summary>
    private void VisitIfTests(LinkNode link)
    {
        lock (volume.Gate)
        {
            if (End.Shadow?.Original.IsChanged != false)
            {
                volume.Visit(link);
            }
        }
    }

    private Place FindInMemory(DirectoryNode directory, string name)
    {
        lock (volume.Gate)
        {
            IsStoppedByDisk = false;
            return new(directory.Find(name), null);
        }
    }

    private string PathOf(DirectoryNode directory)
    {
        lock (volume.Gate)
        {
            // Another thread may have deleted it. The volume then finds that out for itself.
            var path = directory.Entry.GetPath();
            return Path.IsPathFullyQualified(path) ? path : Path.GetPathRoot(Target)!;
        }
    }

    private void Use(Shadow? shadow)
    {
        if (shadow is not null)
        {
            shadow.Users++;
            used.Add(shadow);
        }
    }

    /// <summary>An entry below a hidden folder that is not the version which the tests deleted.</summary>
    private string? FindChangeIn(Shadow hidden)
    {
        foreach (var (name, _) in Disk.Host.List(hidden.Path) ?? [])
        {
            var path = Path.Join(hidden.Path, name);
            if (mount.PassesThrough(path) || Disk.Host.Look(path) is not { } real)
            {
                continue;
            }

            Shadow? known;
            lock (volume.Gate)
            {
                known = hidden.Find(name);
            }

            var seen = known?.Original.Seen;
            var isSameFolder = real.IsDirectory && seen is not null && real.MayBe(seen);
            if (!isSameFolder && !real.IsSameVersion(seen))
            {
                return path;
            }

            if (isSameFolder && FindChangeIn(known!) is { } change)
            {
                return change;
            }
        }

        return null;
    }
}

/// <summary>What a <see cref="Walk"/> has found under one name.</summary>
/// <param name="Entry">Null if the tests see nothing there.</param>
/// <param name="Shadow">Null unless that entry stands for the disk's.</param>
internal readonly record struct Place(Entry? Entry, Shadow? Shadow)
{
    /// <summary>The disk would not say what it has there.</summary>
    public bool IsUnknown { get; init; }
}
