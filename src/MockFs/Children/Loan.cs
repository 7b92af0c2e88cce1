using MockFs.Inspection;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Children;

/// <summary>
/// Sends the calls on a lent directory to its real folder, so that the test and its children use
/// the same files. The mock keeps its own copy for what cannot use the disk: the scope's members,
/// watchers, SQLite and memory-mapped views. That copy is brought into line whenever it is needed.
/// </summary>
/// <param name="mount">The mock.</param>
/// <param name="folder">The real folder.</param>
/// <param name="changes">Compares that with the mock's directory.</param>
/// <param name="start">When the real folder was made, by the disk's clock.</param>
internal sealed class Loan(Mount mount, string folder, FolderChanges changes, long start) : ILoan
{
    /// <summary>Set in the flow of a computed file's function, whose own use of the mock must not run it again.</summary>
    private static readonly AsyncLocal<bool> IsComputing = new();

    private readonly Volume volume = mount.Volume;
    private readonly LentHandles handles = new(mount);

    /// <summary>Whether something may change the mock's copy at any time.</summary>
    private volatile bool isUsedInMemory;

    /// <summary>Whether the directory has been made again, and the real folder may still hold what the old one had.</summary>
    private volatile bool isRealFolderStale;

    private bool hasEnded;
    private string lastTop = changes.Directory.Entry.GetPath();

    /// <summary>The directory's path in the mock. Null once it has been deleted.</summary>
    public string? Top
    {
        get
        {
            lock (volume.Gate)
            {
                FollowIfMadeAgain();
                var path = changes.Directory.Entry.GetPath();
                if (!Path.IsPathFullyQualified(path))
                {
                    return null;
                }

                lastTop = path;
                return path;
            }
        }
    }

    private StringComparison Comparison => volume.NameComparer.Comparison;

    public void Begin()
    {
        Handles.MayMove = true;
        lock (volume.Gate)
        {
            if (volume.OpenFiles.Count > 0)
            {
                changes.Sync();
                isUsedInMemory = !handles.TryMoveOut(changes.Directory, folder);
            }

            mount.Loans = [this, .. mount.Loans];
        }
    }

    /// <summary>Whether or not this succeeds, the mock answers for the directory afterwards.</summary>
    public void End()
    {
        lock (volume.Gate)
        {
            hasEnded = true;
            mount.Loans = [.. mount.Loans.Where(loan => loan != this)];
        }
    }

    public void BringBack()
    {
        lock (volume.Gate)
        {
            FollowIfMadeAgain();
            handles.RequireNoView();
            changes.Sync();
            handles.MoveBack(changes.Directory, folder, () => changes.Sync());
        }
    }

    public void Sync()
    {
        var uncomputed = SyncIfLent(computed: null);
        if (uncomputed.Count > 0 && !IsComputing.Value)
        {
            SyncIfLent(Compute(uncomputed));
        }
    }

    public void Track(nint handle, MovedHandle moved) => handles.Add(handle, moved);

    public string? FindReal(string path, Intent intent)
    {
        if (Top is not { } top || ToReal(FollowLinks(path, intent, top), top) is not { } real)
        {
            return null;
        }

        SyncIfNeeded(top);
        if (intent == Intent.Write && IsLinkToOlderFile(real))
        {
            throw Refusals.Record(real, ExplainHardLink(path));
        }

        return real;
    }

    public Route? Route(string path, Intent intent, Reach reach)
    {
        if (Top is not { } top)
        {
            return null;
        }

        var target = FollowLinks(path, IntentForLastLink(intent, reach), top);
        var ending = Path.EndsInDirectorySeparator(path) ? $"{Path.DirectorySeparatorChar}" : "";
        if (ToReal(target, top) is not { } real)
        {
            // A real link has led out of the folder, to something that the mock may have.
            var isLedOut = ToReal(mount.GetFullPath(path), top) is not null;
            return isLedOut ? RouteElsewhere(target + ending, intent, reach) : null;
        }

        // The real folder itself is never moved or removed.
        var isTop = real == folder && intent is Intent.Remove or Intent.Change;
        if (isTop || reach.HasFlag(Reach.Node) || IsOpenInMemory(target))
        {
            mount.SyncLoans();
            isUsedInMemory |= intent != Intent.Read;
            return null;
        }

        SyncIfNeeded(top);
        return intent is Intent.Write or Intent.Alter && IsLinkToOlderFile(real)
            ? new(Refusals.Refuse(real, ExplainHardLink(target)))
            : new() { RealPath = real + ending, Loan = this };
    }

    /// <summary>An intent that follows a link in the last position only if the call does.</summary>
    private static Intent IntentForLastLink(Intent intent, Reach reach)
    {
        if (reach.HasFlag(Reach.Target))
        {
            return Intent.Write;
        }

        return reach.HasFlag(Reach.LinkItself) ? Intent.Change : intent;
    }

    private static string ExplainHardLink(string path) =>
        $"MockFs refused a change to '{path}'. In the lent folder it is a hard link to a real file that was there before. Change a copy of it.";

    /// <summary>Call it without the volume's lock: a function is the user's code, and may wait for another thread's file call.</summary>
    private static Dictionary<string, Content> Compute(List<DiskWriter.Item> files)
    {
        IsComputing.Value = true;
        try
        {
            return files.ToDictionary(file => file.Path, file => Content.Of(file.Generator!()));
        }
        finally
        {
            IsComputing.Value = false;
        }
    }

    /// <summary>Returns the computed files that are still to be written.</summary>
    private List<DiskWriter.Item> SyncIfLent(Dictionary<string, Content>? computed)
    {
        lock (volume.Gate)
        {
            if (hasEnded || Top is null)
            {
                return [];
            }

            var uncomputed = changes.Sync(computed);
            isRealFolderStale = false;
            return uncomputed;
        }
    }

    /// <summary>Code that empties a folder often deletes it and makes it again.</summary>
    private void FollowIfMadeAgain()
    {
        var isDeleted = !Path.IsPathFullyQualified(changes.Directory.Entry.GetPath());
        if (isDeleted && FindInMock(lastTop) is DirectoryNode made)
        {
            changes.Directory = made;
            isRealFolderStale = true;
        }
    }

    private Node? FindInMock(string path)
    {
        var error = volume.Find(path, Follow.Never, out var entry, asOwner: true);
        return error == Error.None ? entry.Node : null;
    }

    private string FollowLinks(string path, Intent intent, string top) =>
        Links.FollowIn(mount, DiskAccess.FullPathOf(mount, path), intent, step =>
            step.Length > top.Length ? ToReal(step, top) : null
        );

    private string? ToReal(string path, string top) =>
        Mount.IsWithin(path, top, Comparison) && !mount.PassesThrough(path)
            ? Path.TrimEndingDirectorySeparator(Path.Join(folder, path[top.Length..]))
            : null;

    private Route RouteElsewhere(string target, Intent intent, Reach reach)
    {
        var route = Router.Route(mount, target, intent, reach);
        return route with { RealPath = route.RealPath ?? target };
    }

    private bool IsOpenInMemory(string path)
    {
        lock (volume.Gate)
        {
            return FindInMock(path) is FileNode { Opens: not null };
        }
    }

    /// <summary>Whether a file in the real folder is a hard link to one that is older than the folder.</summary>
    private bool IsLinkToOlderFile(string real) =>
        Disk.Host.Look(real) is { IsDirectory: false, Links: > 1, Birth: > 0 } file
        && file.Birth < start;

    private void SyncIfNeeded(string top)
    {
        if (isUsedInMemory || isRealFolderStale || OverlapsAnotherLoan(top))
        {
            mount.SyncLoans();
        }
    }

    private bool OverlapsAnotherLoan(string top) =>
        Array.Exists(mount.Loans, other => other != this && Overlaps((other as Loan)?.Top, top));

    private bool Overlaps(string? other, string top) =>
        other is not null
        && (Mount.IsWithin(other, top, Comparison) || Mount.IsWithin(top, other, Comparison));
}
