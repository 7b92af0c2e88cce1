using System.ComponentModel;
using System.Diagnostics;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>
/// One start of a child process, which will see the real disk. The hook on <c>Process.Start</c>
/// makes it, and disposes it when the child has started. Meanwhile the start info holds real paths.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>Set when a whole suite has opted in. Only then is a path that the child cannot see an error.</summary>
    private static ChildCheck? check;

    /// <summary>The cell of the child that this thread is starting, if that is confined.</summary>
    [ThreadStatic]
    private static ICell? currentCell;

    private readonly ProcessStartInfo start;
    private readonly string givenDirectory;
    private readonly string givenProgram;
    private RealDisk? trip;
    private IStartingChild? starting;
    private ICell? cell;
    private Traffic.Pass pass;

    private ChildProcess(ProcessStartInfo start)
    {
        this.start = start;
        givenDirectory = start.WorkingDirectory;
        givenProgram = start.FileName;
    }

    /// <summary>For the hook on the call that makes the child.</summary>
    public static ICell? CurrentCell => currentCell;

    public static void SetStrict(bool isStrict) => check = isStrict ? new ChildCheck() : null;

    /// <summary>Chooses the child's working directory, and checks its paths.</summary>
    /// <param name="start">The child.</param>
    /// <param name="isByCallback">Whether the user's own code makes the child, as it can from .NET 11 on.</param>
    public static ChildProcess Prepare(ProcessStartInfo start, bool isByCallback = false)
    {
        var child = new ChildProcess(start);
        var isValid = !start.WorkingDirectory.Contains('\0') && !start.FileName.Contains('\0');
        if (!isValid)
        {
            return child;
        }

        try
        {
            if (Router.Active is { } mount)
            {
                child.PlaceIn(mount);
            }

            if (Confinement.Applies)
            {
                child.Confine(isByCallback);
            }
        }
        catch
        {
            child.Dispose();
            throw;
        }

        if (Router.Active is null && !RealDisk.IsActive)
        {
            child.KeepOutput();
        }

        return child;
    }

    /// <summary>Begins a trip to the real disk, where .NET looks for the child's program.</summary>
    public ChildProcess EnterRealDisk()
    {
        // A child that began during a hand-over would have its files open for a moment, and Linux runs no such file.
        pass = SuiteDisk.Mount?.Traffic.Enter() ?? default;
        trip = RealDisk.Enter();
        return this;
    }

    public void NoteStarted(Func<int?> processId) => starting?.ProcessId = processId();

    public void Dispose()
    {
        trip?.Restore();
        pass.Dispose();
        starting?.Dispose();
        if (cell is not null)
        {
            currentCell = null;
            cell.Dispose();
        }

        start.WorkingDirectory = givenDirectory;
        start.FileName = givenProgram;
    }

    /// <summary>
    /// The real folder that a mock's directory stands for. Null for one that only the mock has: a
    /// folder of the disk that happens to have the same path has nothing to do with it.
    /// </summary>
    private static string? FindReal(Mount mount, string directory)
    {
        if (mount.PassesThrough(directory))
        {
            return directory;
        }

        var isShown = mount.ShowsDisk && RealDisk.HasDirectory(directory);
        return mount.Loans?.FindReal(directory, Intent.Read) ?? (isShown ? directory : null);
    }

    /// <summary>Throws a refusal. If that would end the process, it returns what .NET throws for a program that cannot be started.</summary>
    public static Win32Exception Refuse(string path, string message)
    {
        const int FileNotFound = 2;
        Refusals.ThrowIfReceived(path, message);
        return new(FileNotFound, message);
    }

    /// <summary>It is started inside <c>Mock.Bypass</c>, so what it writes is meant to last.</summary>
    private void KeepOutput()
    {
        if (SuiteDisk.Mount?.HandOver is not { } handOver)
        {
            return;
        }

        var directory = Path.GetFullPath(givenDirectory.Length == 0 ? "." : givenDirectory);
        foreach (var path in new ChildArguments(start).FindPaths(directory))
        {
            handOver.Keep(path);
        }
    }

    private void Confine(bool isByCallback)
    {
        try
        {
            // The system would kill it as soon as the thread that has started it ends.
            var endsWithParent = typeof(ProcessStartInfo).GetProperty("KillOnParentExit");
            if (endsWithParent?.GetValue(start) is true || isByCallback)
            {
                throw new NotSupportedException(
                    isByCallback ? "a callback starts it" : "it has KillOnParentExit"
                );
            }

            currentCell = cell = Confinement.Prepare();
        }
        catch (NotSupportedException reason)
        {
            throw Refuse(givenProgram, Confinement.Explain($"'{givenProgram}'", reason.Message));
        }
    }

    private void PlaceIn(Mount mount)
    {
        var directory = Path.TrimEndingDirectorySeparator(
            mount.GetFullPath(givenDirectory.Length == 0 ? "." : givenDirectory)
        );
        directory = mount.ToHost(directory) ?? directory;
        if (mount.Volume.Syntax is WindowsSyntax syntax && syntax.RootLength(givenDirectory) > 0)
        {
            start.WorkingDirectory = directory;
        }

        var arguments = new ChildArguments(start);
        starting = mount.HandOver?.BeforeChild(
            givenProgram,
            arguments.FindNamed(directory, _ => true)
        );
        var real = FindReal(mount, directory);
        var program = FindProgram(mount) ?? givenProgram;
        if (mount.Loans is { } loans)
        {
            var paths = arguments.FindNamed(real ?? directory, ChildArguments.LooksLikePath);
            LentPaths.Refuse(loans, givenProgram, paths);
        }

        check?.Run(mount, start, program, directory, real);
        start.WorkingDirectory = real ?? start.WorkingDirectory;
        start.FileName = program;
    }

    /// <summary>
    /// The real path of a program that is lent, or is named by a relative path, which .NET would start at the
    /// process's directory and not at the mock's. Null to leave the name as it is.
    /// </summary>
    private string? FindProgram(Mount mount)
    {
        if (start.UseShellExecute || givenProgram.Length == 0)
        {
            return null;
        }

        if (Path.IsPathRooted(givenProgram))
        {
            var lent = mount.Loans?.FindReal(givenProgram, Intent.Read);
            return lent is not null && RealDisk.Has(lent) ? lent : null;
        }

        var current = FindReal(mount, mount.ToHost(".") ?? mount.BasePath);
        if (current is null || current == RealDisk.GetFullPath("."))
        {
            return null;
        }

        var path = Path.GetFullPath(givenProgram, current);
        var isBareName = Path.GetFileName(givenProgram) == givenProgram;
        return !isBareName || RealDisk.Run(() => File.Exists(path)) ? path : null;
    }
}
