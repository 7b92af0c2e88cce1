using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Lending;

/// <summary>Where a path leads, after the links in memory and those in the real folders.</summary>
/// <param name="Target">The full path, with no link on the way.</param>
/// <param name="Loan">The loan that has it, if one does.</param>
/// <param name="Real">Its place in that loan's real folder.</param>
internal readonly record struct Whereabouts(string Target, Loan? Loan, string? Real)
{
    /// <summary>Whether the way went through a lent directory. Memory could not follow the links there.</summary>
    public bool HasPassedLoan { get; init; }
}

/// <summary>Sends the calls on a mock's lent directories to their real folders, and refuses a change there to what the loan has not made.</summary>
internal sealed class LoanRoutes(Mount mount, Func<Loan[]> loans)
{
    /// <summary>Any mock's loan whose real folder has a path with no link in it.</summary>
    public static Loan? FindByRealPath(string real) =>
        Lender.EveryLoan.FirstOrDefault(loan =>
            FullPaths.IsWithin(real, loan.Tree.Folder, FullPaths.Comparison)
        );

    /// <summary>Null if a call may act on a path in a real folder. Otherwise a clause that says why not.</summary>
    public static string? FindObstacle(Loan loan, string real, Intent intent, Reach reach)
    {
        if (intent == Intent.Read || (intent == Intent.MakeDirectory && RealDisk.Has(real)))
        {
            return null;
        }

        var onlyItsName = intent == Intent.Remove || (reach & (Reach.Tree | Reach.Emptiness)) != 0;
        return loan.Tree.FindObstacle(real, onlyItsName);
    }

    public Whereabouts Locate(string path, Intent intent)
    {
        var tops = ListTops();
        var hasPassedLoan = false;
        var target = Links.FollowIn(mount, DiskAccess.FullPathOf(mount, path), intent, step =>
        {
            var (_, loan, real) = Find(step, tops);
            hasPassedLoan |= loan is not null;
            return real == loan?.Tree.Folder ? null : real;
        });
        return Find(target, tops) with { HasPassedLoan = hasPassedLoan };
    }

    /// <summary>See <see cref="ILoans.Route"/>.</summary>
    public Route? Route(string path, Intent intent, Reach reach, Traffic.Pass pass)
    {
        pass.Name(path);
        var place = Locate(path, IntentForLastLink(intent, reach));
        var (target, loan, real) = place;
        var ending = Path.EndsInDirectorySeparator(path) ? $"{Path.DirectorySeparatorChar}" : "";
        if (loan is null || real is null)
        {
            return place.HasPassedLoan ? RouteElsewhere(target + ending, intent, reach) : null;
        }

        if (IsForMemory(loan, real, intent, reach))
        {
            return new(mount) { RealPath = target + ending };
        }

        var route = RouteInFolder(loan, real, intent, reach);
        return route.Mount is null ? route with { RealPath = real + ending } : route;
    }

    /// <summary>See <see cref="ILoans.RouteReal"/>.</summary>
    public Route? RouteReal(string path, Intent intent, Reach reach)
    {
        var fullPath = DiskAccess.FullPathOf(mount, path);
        var real = Links.Follow(fullPath, IntentForLastLink(intent, reach));
        if (FindByRealPath(real) is not { } loan || loan.Mount != mount)
        {
            return null;
        }

        var pass = mount.Traffic.Enter();
        try
        {
            pass.Name(path);
            var route = loans().Contains(loan) ? RouteInFolder(loan, real, intent, reach) : default;
            return route with { Pass = pass };
        }
        catch
        {
            pass.Dispose();
            throw;
        }
    }

    /// <summary>See <see cref="ILoans.BeforeMove"/>.</summary>
    public void BeforeMove(string from, string to)
    {
        var (source, target) = (FindRealEnd(from), FindRealEnd(to));
        if (
            source is null
            || target is null
            || FindByRealPath(target) is not { } loan
            || Disk.Host.Look(source) is not { } real
        )
        {
            return;
        }

        // A source that is in no loan is one that the user has listed as real.
        var origin = FindByRealPath(source);
        var since = origin is null ? 0 : origin.Tree.WayTo(source).LastOrDefault()?.Proof?.Since;
        if (origin != loan && since is not null)
        {
            loan.Tree.Ledger.Proofs.Vouch(real.Identity, since.Value);
        }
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

    private static Route RouteInFolder(Loan loan, string real, Intent intent, Reach reach)
    {
        if (FindObstacle(loan, real, intent, reach) is { } why)
        {
            var refusal =
                $"MockFs refused a change to '{real}' in a lent folder: {why}. Change a copy of it.";
            return new(Refusals.Refuse(real, refusal));
        }

        return new()
        {
            Loan = loan,
            RealCall = new(intent == Intent.Read ? null : loan.NoteChange),
        };
    }

    /// <summary>The lent directory's own name is memory's, and so are the directories that a watcher or the current directory holds on to.</summary>
    private bool IsForMemory(Loan loan, string real, Intent intent, Reach reach)
    {
        if (real == loan.Tree.Folder && intent is Intent.Remove or Intent.Change)
        {
            if (reach.HasFlag(Reach.Emptiness) || intent == Intent.Remove)
            {
                loan.Read();
            }

            return true;
        }

        if (!reach.HasFlag(Reach.Held))
        {
            return false;
        }

        var way = loan.Tree.WayTo(real);
        if (way is not [.., { Real.IsDirectory: true } end] || end.Path != real)
        {
            return false;
        }

        lock (mount.Volume.Gate)
        {
            loan.Nodes.Reveal(loan.Directory, way);
        }

        return true;
    }

    private string? FindRealEnd(string path) =>
        mount.PassesThrough(path)
            ? Links.Follow(DiskAccess.FullPathOf(mount, path), Intent.Change)
            : Locate(path, Intent.Change).Real;

    private List<(Loan Loan, string Top)> ListTops() =>
        [.. loans().Select(loan => (loan, Top: loan.Top!)).Where(lent => lent.Top is not null)];

    private Whereabouts Find(string path, List<(Loan Loan, string Top)> tops)
    {
        var comparison = mount.Volume.NameComparer.Comparison;
        var (loan, top) = tops.Find(lent => FullPaths.IsWithin(path, lent.Top, comparison));
        if (loan is null || mount.PassesThrough(path))
        {
            return new(path, null, null);
        }

        var real = Path.TrimEndingDirectorySeparator(
            Path.Join(loan.Tree.Folder, path[top.Length..])
        );
        return new(path, loan, real);
    }

    private Route RouteElsewhere(string target, Intent intent, Reach reach)
    {
        var route = Router.Route(mount, target, intent, reach);

        // The caller has a pass of its own.
        route.Pass.Dispose();
        return route with { RealPath = route.RealPath ?? target };
    }
}
