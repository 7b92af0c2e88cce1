using System.Collections.Immutable;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Lending;

/// <summary>Begins and ends one mock's loans. <see cref="LoanRoutes"/> sends calls to them meanwhile. Thread-safe.</summary>
internal sealed class Lender : ILoans
{
    /// <summary>Every mock's.</summary>
    private static ImmutableArray<Loan> everyLoan = [];

    private readonly Mount mount;

    /// <summary>How many <see cref="LentFolder"/>s each loan has. A directory that is on the disk already is not lent again.</summary>
    private readonly Dictionary<Loan, int> borrowers = [];
    private volatile Loan[] loans = [];

    static Lender() => ProcessEnd.Add(_ => everyLoan.ToList().ForEach(RemoveAtExit));

    public Lender(Mount mount)
    {
        this.mount = mount;
        Routes = new(mount, () => loans);
    }

    public static ImmutableArray<Loan> EveryLoan => everyLoan;

    public LoanRoutes Routes { get; }

    public Loan[] Loans => loans;

    public IEnumerable<DirectoryNode> Directories => loans.Select(loan => loan.Directory);

    private Volume Volume => mount.Volume;

    public Route? Route(string path, Intent intent, Reach reach, Traffic.Pass pass) =>
        Routes.Route(path, intent, reach, pass);

    public Route? RouteReal(string path, Intent intent, Reach reach) =>
        Routes.RouteReal(path, intent, reach);

    public string? FindReal(string path, Intent intent)
    {
        CatchUp();
        return Routes.Locate(path, intent).Real;
    }

    public void BeforeMove(string from, string to) => Routes.BeforeMove(from, to);

    /// <param name="findDirectory">Finds the directory, or throws.</param>
    public LentFolder Lend(Func<DirectoryNode> findDirectory)
    {
        // A pool of connections may be all that keeps a database open in memory.
        mount.Release();
        var first = findDirectory();
        var computed = first.FindRealPath() is null ? Compute(first) : [];
        LentFolder lent = null!;
        RunAlone("lend", first.Entry.GetPath(), () =>
        {
            var directory = findDirectory();
            var loan = Array.Find(loans, other =>
                IsAtOrBelow(directory, other.Directory) && other.Top is not null
            ) ?? Begin(directory, computed);
            borrowers[loan] = borrowers.GetValueOrDefault(loan) + 1;
            var path = Path.Join(loan.ShownFolder, directory.Entry.GetPath(loan.Directory));
            lent = new(this, loan, path);
        });
        return lent;
    }

    /// <summary>For a <see cref="LentFolder"/> that is disposed.</summary>
    /// <param name="loan">Its loan.</param>
    /// <param name="tryClaim">Is called once nothing is in the way, and says whether this is the first time.</param>
    public void GiveBack(Loan loan, Func<bool> tryClaim)
    {
        if (!loans.Contains(loan))
        {
            return;
        }

        mount.Release();
        RunAlone("end the loan of", loan.LastPath, () =>
        {
            var isLast = borrowers.GetValueOrDefault(loan) == 1;
            if (isLast)
            {
                RequireNoObstacle(loan);
            }

            if (!loans.Contains(loan) || !tryClaim())
            {
                return;
            }

            borrowers[loan]--;
            if (isLast)
            {
                End(loan);
            }
        });
    }

    public void EndAll()
    {
        foreach (var loan in loans)
        {
            try
            {
                RunAlone("end the loan of", loan.LastPath, () =>
                {
                    if (loans.Contains(loan))
                    {
                        End(loan);
                    }
                });
            }
            catch (Exception exception) when (exception is IOException or RealDiskException)
            {
                // An exception from here would hide the test's own.
                Refusals.Announce(Refusals.Record(loan.ShownFolder, exception.Message));
                StandardError.Say(exception.Message);
            }
        }
    }

    public void CatchUp()
    {
        foreach (var loan in loans)
        {
            // In the middle of a call, memory keeps the directory until the next one.
            if (loan.Top is null && loan.FindSuccessor() is not null)
            {
                mount.Traffic.RunAlone(() => Resume(loan));
            }
        }
    }

    /// <summary>Gives every lent directory's nodes what the disk has now.</summary>
    public void ReadAll() => Array.ForEach(loans, loan => loan.Read());

    /// <summary>Brings every lent directory back, changes the whole tree in memory, and lends them again to the same folders.</summary>
    public void ChangeInMemory(string what, Action change) => RunAlone(what, mount.BasePath, () =>
        {
            Array.ForEach(loans, RequireNoObstacle);
            try
            {
                Array.ForEach(loans, loan => Return(loan, keepsFolder: true));
                change();
            }
            finally
            {
                Array.ForEach(loans, Resume);
            }
        });

    private static bool IsAtOrBelow(DirectoryNode directory, DirectoryNode other) =>
        directory == other || directory.Entry.IsBelow(other);

    private static void RemoveAtExit(Loan loan) =>
        loan.Tree.Ledger.Clear().ForEach(path => StandardError.Say(DescribeStranger(loan, path)));

    private static string DescribeStranger(Loan loan, string path) =>
        $"MockFs has left '{path}' on the disk. It is older than the loan of '{loan.LastPath}', so something moved or mounted it there, and it may be the only copy. "
        + "Move it back, and then delete the lent folder. Let the child work on a copy.";

    private static void RequireNoObstacle(Loan loan)
    {
        if (loan.Obstacle is { } obstacle)
        {
            throw new IOException(
                $"MockFs cannot bring '{loan.LastPath}' back from the disk yet. {obstacle}, and its later writes would be lost. End that first."
            );
        }
    }

    /// <summary>Runs the functions before the mock's other calls are held off, since one may wait for such a call.</summary>
    private Dictionary<Node, Content> Compute(DirectoryNode directory) =>
        TreeItem
            .Below(Volume, directory, "")
            .Where(item => item.Generator is not null)
            .DistinctBy(item => item.Node)
            .ToDictionary(item => item.Node, item => item.Computed().Content!);

    private void RunAlone(string verb, string path, Action work)
    {
        if (mount.Traffic.RunAlone(work) is { } obstacle)
        {
            throw Refusals.Record(path, $"MockFs could not {verb} '{path}'. {obstacle}");
        }
    }

    private Loan? FindLoanBelow(DirectoryNode directory) =>
        Array.Find(loans, loan => loan.Top is not null && loan.Directory.Entry.IsBelow(directory));

    private Loan Begin(DirectoryNode directory, Dictionary<Node, Content> computed)
    {
        if (FindLoanBelow(directory) is { } inner)
        {
            throw new InvalidOperationException(
                $"MockFs cannot lend '{directory.Entry.GetPath()}' while '{inner.LastPath}' is lent, since one file cannot be in two real folders. Lend the outer directory first."
            );
        }

        var loan = new Loan(mount, directory);
        try
        {
            loan.Depart(directory, computed);
        }
        catch
        {
            loan.Tree.Ledger.Clear();
            throw;
        }

        mount.Passthrough = [.. mount.Passthrough, loan.ShownFolder, loan.Tree.Folder];
        loans = [.. loans, loan];
        mount.Loans = this;
        ImmutableInterlocked.Update(ref everyLoan, all => all.Add(loan));
        return loan;
    }

    /// <summary>Code that empties a folder often deletes it and makes it again.</summary>
    private void Resume(Loan loan)
    {
        var directory = loans.Contains(loan) && loan.Top is null ? loan.FindSuccessor() : null;
        if (
            directory is not null
            && directory.FindRealPath() is null
            && FindLoanBelow(directory) is null
        )
        {
            loan.Depart(directory, []);
        }
    }

    private void End(Loan loan)
    {
        var remover = Return(loan, keepsFolder: false);
        Forget(loan);
        if (remover.Failure is null)
        {
            loan.Tree.Ledger.End();
        }

        RequireGone(loan, remover);
    }

    /// <summary>If the entries cannot come back, the loan is over, and its folder is the user's.</summary>
    private TreeRemover Return(Loan loan, bool keepsFolder)
    {
        try
        {
            var remover = loan.Return(keepsFolder);
            return keepsFolder && remover.Strangers is [var stranger, ..]
                ? throw new IOException(DescribeStranger(loan, stranger))
                : remover;
        }
        catch (Exception exception) when (Disk.IsError(exception))
        {
            Forget(loan);
            loan.Tree.Ledger.End();
            throw new IOException(
                $"MockFs cannot bring the changes in '{loan.ShownFolder}' back to '{loan.LastPath}', and has removed nothing. {exception.Message}",
                exception
            );
        }
    }

    private static void RequireGone(Loan loan, TreeRemover remover)
    {
        if (remover.Strangers is [var stranger, ..])
        {
            throw new IOException(DescribeStranger(loan, stranger));
        }

        if (remover.Failure is { } failure)
        {
            throw new IOException(
                $"MockFs has brought '{loan.LastPath}' back, but could not remove all of '{loan.ShownFolder}'. A child may still be at work there, and its later changes are not in the mock. {failure}"
            );
        }
    }

    private void Forget(Loan loan)
    {
        loans = [.. loans.Where(other => other != loan)];
        borrowers.Remove(loan);
        mount.Loans = loans.Length == 0 ? null : this;
        mount.Passthrough = [.. mount.Passthrough.Except([loan.ShownFolder, loan.Tree.Folder])];
        ImmutableInterlocked.Update(ref everyLoan, all => all.Remove(loan));
    }
}
