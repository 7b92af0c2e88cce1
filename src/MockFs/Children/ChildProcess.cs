using System.Diagnostics;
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

    private readonly ProcessStartInfo start;
    private readonly string givenDirectory;
    private readonly string givenProgram;
    private RealDisk? trip;
    private IStartingChild? starting;
    private Traffic.Pass pass;

    private ChildProcess(ProcessStartInfo start)
    {
        this.start = start;
        givenDirectory = start.WorkingDirectory;
        givenProgram = start.FileName;
    }

    public static void SetStrict(bool isStrict) => check = isStrict ? new ChildCheck() : null;

    /// <summary>Chooses the child's working directory, and checks its paths.</summary>
    public static ChildProcess Prepare(ProcessStartInfo start)
    {
        var child = new ChildProcess(start);
        var isValid = !start.WorkingDirectory.Contains('\0') && !start.FileName.Contains('\0');
        if (!isValid)
        {
            return child;
        }

        if (Router.Active is { } mount)
        {
            try
            {
                child.PlaceIn(mount);
            }
            catch
            {
                child.Dispose();
                throw;
            }
        }
        else if (!RealDisk.IsActive && SuiteDisk.Mount?.HandOver is { } handOver)
        {
            // It is started inside Mock.Bypass, so what it writes is meant to last.
            var directory = Path.GetFullPath(
                start.WorkingDirectory.Length == 0 ? "." : start.WorkingDirectory
            );
            foreach (var path in new ChildArguments(start).FindPaths(directory))
            {
                handOver.Keep(path);
            }
        }

        return child;
    }

    /// <summary>Begins a trip to the real disk, where .NET looks for the child's program.</summary>
    public ChildProcess EnterRealDisk()
    {
        // A child that began during a hand-over would have its files open for a moment, and Linux runs no such file.
        pass = SuiteDisk.Mount?.HandOver?.Traffic.Enter() ?? default;
        trip = RealDisk.Enter();
        return this;
    }

    public void NoteStarted(Func<int?> processId) => starting?.ProcessId = processId();

    public void Dispose()
    {
        trip?.Restore();
        pass.Dispose();
        starting?.Dispose();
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
        var lent = mount
            .Loans.Select(loan => loan.FindReal(directory, Intent.Read))
            .FirstOrDefault(real => real is not null);
        return lent ?? (isShown ? directory : null);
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

        mount.SyncLoans();
        starting = mount.HandOver?.BeforeChild(
            givenProgram,
            new ChildArguments(start).FindPaths(directory)
        );
        var real = FindReal(mount, directory);
        var program = FindProgram(mount) ?? givenProgram;
        check?.Run(mount, start, program, directory, real);
        start.WorkingDirectory = real ?? start.WorkingDirectory;
        start.FileName = program;
    }

    /// <summary>
    /// The real path of a program that is named by a relative one, which .NET would start at the
    /// process's directory and not at the mock's. Null to leave the name as it is.
    /// </summary>
    private string? FindProgram(Mount mount)
    {
        if (start.UseShellExecute || givenProgram.Length == 0 || Path.IsPathRooted(givenProgram))
        {
            return null;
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
