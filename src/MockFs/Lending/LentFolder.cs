using MockFs.Lending;

namespace MockFs;

/// <summary>A real folder that has one of a mock's directories, so that the test shares it with a child process or a native library. Thread-safe.</summary>
/// <example><code>
/// using (var lent = fs.Lend("repo"))
/// {
///     Process.Start("git", ["init", lent.Path]).WaitForExit();
/// }
/// </code></example>
public sealed class LentFolder : IDisposable
{
    private readonly Lender lender;
    private readonly Loan loan;
    private int isDisposed;

    internal LentFolder(Lender lender, Loan loan, string path)
    {
        this.lender = lender;
        this.loan = loan;
        Path = path;
    }

    /// <summary>The real folder's full path. It passes through the mock.</summary>
    public string Path { get; }

    /// <summary>Moves the directory back into the mock, and removes the folder. No link is followed. The end of the mock does the same.</summary>
    /// <exception cref="IOException">
    /// The changes do not fit back, or a real file was moved into the folder; the message says what stays on the disk. Or a SQLite
    /// connection or a memory-mapped file is still open there, or a child is still writing a file, and the loan goes on.
    /// </exception>
    /// <exception cref="RealDiskException">Another thread's call on the mock does not end. The loan goes on.</exception>
    public void Dispose()
    {
        if (isDisposed == 0)
        {
            lender.GiveBack(loan, () => Interlocked.Exchange(ref isDisposed, 1) == 0);
        }
    }
}
