namespace MockFs.OnDisk;

/// <summary>
/// Turns the mocks off for one thread, while the library itself uses the disk. Such a moment is called a
/// trip. Unlike <c>Mock.Bypass</c> it belongs to the thread, so no task that starts meanwhile inherits it.
/// </summary>
/// <remarks>
/// It is not disposable. A <c>using</c> would end the trip only after the callers' exception
/// filters had run, and those are the user's code.
/// </remarks>
internal readonly struct RealDisk
{
    [ThreadStatic]
    private static RealDisk current;

    private readonly bool isActive;
    private readonly bool isThroughSuite;

    private RealDisk(bool isThroughSuite)
    {
        isActive = true;
        this.isThroughSuite = isThroughSuite;
    }

    public static bool IsActive => current.isActive;

    /// <summary>Whether this trip is one of <c>SuiteDisk</c>'s.</summary>
    public static bool IsThroughSuite => current.isThroughSuite;

    /// <summary>Does some work as a trip. With <paramref name="throughSuite"/>, the suite's overlay stays on.</summary>
    public static T Run<T>(Func<T> work, bool throughSuite = false)
    {
        var before = Exchange(new RealDisk(throughSuite));
        try
        {
            var result = work();
            before.Restore();
            return result;
        }
        catch
        {
            before.Restore();
            throw;
        }
    }

    public static void Run(Action work) =>
        Run(() =>
        {
            work();
            return true;
        });

    /// <summary>For a hook, which calls <see cref="Restore"/> on the result from a catch of its own.</summary>
    public static RealDisk Enter() => Exchange(new RealDisk(isThroughSuite: false));

    /// <summary>Breaks off the trip, if there is one, until <see cref="Restore"/> is called on the result.</summary>
    public static RealDisk Suspend() => Exchange(default);

    /// <summary>A path made absolute against the current directory of the process.</summary>
    public static string GetFullPath(string path) =>
        Run(() => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));

    public static bool Has(string path) => Run(() => Path.Exists(path));

    public static bool HasDirectory(string path) => Run(() => Directory.Exists(path));

    /// <summary>Puts the thread back in the state that this value recorded.</summary>
    public void Restore() => current = this;

    private static RealDisk Exchange(RealDisk next)
    {
        var before = current;
        current = next;
        return before;
    }
}
