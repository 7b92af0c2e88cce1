using System.Diagnostics;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>One start of a child process, which will see the real disk. Dispose it when the child has started.</summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>Set when a whole suite has opted in. Only then is a path that the child cannot see an error.</summary>
    private static ChildCheck? check;

    private readonly ProcessStartInfo start;
    private readonly string givenDirectory;
    private readonly string givenProgram;
    private RealDisk? before;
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
        if (isValid && Router.Active is { } mount)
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
        else if (isValid && !RealDisk.IsActive && SuiteDisk.Mount?.HandOver is { } handOver)
        {
            // It is started inside Mock.Bypass, so what it writes is meant to last.
            var directory = Path.GetFullPath(
                start.WorkingDirectory.Length == 0 ? "." : start.WorkingDirectory
            );
            foreach (var path in ChildCheck.PathsInArguments(start, directory).Append(directory))
            {
                handOver.Keep(path);
            }
        }

        return child;
    }

    /// <summary>Turns to the disk, where the child's program is looked for.</summary>
    public ChildProcess EnterRealDisk()
    {
        // A child that began during a hand-over would have its files open for a moment, and Linux runs no such file.
        pass = SuiteDisk.Mount?.HandOver?.Traffic.Enter() ?? default;
        before = RealDisk.Enter();
        return this;
    }

    public void NoteStarted(Func<int?> processId) => starting?.ProcessId = processId();

    public void Dispose()
    {
        before?.Restore();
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
            ChildCheck.PathsInArguments(start, directory).Append(directory)
        );
        var real = FindReal(mount, directory);
        var program = FindProgram(mount) ?? givenProgram;
        check?.Run(mount, start, program, directory, real);
        start.WorkingDirectory = real ?? start.WorkingDirectory;
        start.FileName = program;
    }

    /// <summary>.NET would look for a relative one in the process's real directory, and not in the mock's.</summary>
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
