using MockFs.Config;
using MockFs.Inspection;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Failures;

/// <summary>One call of <c>Fail</c> or <c>Before</c>: which operations it matches, and how many it is still to strike. Guarded by the volume's lock.</summary>
internal sealed class Fault
{
    private const int Always = int.MaxValue;
    private const FileOperation OnTheNameItself =
        FileOperation.Delete
        | FileOperation.Move
        | FileOperation.CreateLink
        | FileOperation.CreateDirectory;

    private readonly Volume volume;
    private readonly FileOperation operations;

    // The glob, split before its first wildcard: a full path, and a pattern for what lies below that, if any.
    private readonly string? start;
    private readonly Glob? pattern;
    private int skip;
    private int times;

    /// <summary>With no glob, it matches every path.</summary>
    public Fault(Mount mount, FileOperation operation, string? glob, int skip, int times)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(skip);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(times);
        if (
            !Enum.GetValues<FileOperation>()
                .Any(known => known != FileOperation.All && operation.HasFlag(known))
        )
        {
            throw new ArgumentException("Name at least one kind of operation.", nameof(operation));
        }

        volume = mount.Volume;
        operations = operation;
        this.skip = skip;
        this.times = times;
        if (glob is null)
        {
            return;
        }

        Glob.Check(glob, nameof(glob));
        if (volume.Syntax.HasDrives)
        {
            glob = volume.Syntax.WithOwnRoot(glob).ToString().Replace('\\', '/');
        }

        if (volume.Syntax.EndsInSeparator(glob))
        {
            glob += "**";
        }

        var wildcard = glob.IndexOf('*');
        var split =
            wildcard < 0
                ? glob.Length
                : glob.AsSpan(0, wildcard).LastIndexOfAny('/', Path.DirectorySeparatorChar) + 1;
        start = volume.Syntax.TrimEnd(
            volume.Qualify(mount.GetFullPath(split == 0 ? "." : glob[..split]))
        );
        pattern =
            wildcard < 0 ? null : new Glob([glob[split..]], volume.CaseSensitive, nameof(glob));
        if (mount.PassesThrough(start))
        {
            throw new ArgumentException(
                $"The glob '{glob}' is in MockOptions.Passthrough, where the real disk answers, so it could never match.",
                nameof(glob)
            );
        }
    }

    public Error Error { get; init; }

    public Exception? Exception { get; init; }

    /// <summary>Chooses the error for each operation that it strikes, in place of <see cref="Error"/>. The volume's lock is held.</summary>
    public Func<Request, Error>? Decide { get; init; }

    public static Error ToError(FileError error) =>
        error switch
        {
            FileError.DiskFull => Error.NoSpace,
            FileError.IOError => Error.DeviceFailure,
            FileError.AccessDenied => Error.AccessDenied,
            FileError.NotFound => Error.NotFound,
            FileError.Locked => Error.SharingViolation,
            FileError.ReadOnlyFileSystem => Error.ReadOnlyVolume,
            FileError.TooManyOpenFiles => Error.TooManyOpenFiles,
            FileError.PathTooLong => Error.NameTooLong,
            _ => throw new ArgumentOutOfRangeException(
                nameof(error),
                error,
                "That is no FileError."
            ),
        };

    /// <summary>Counts the operation if it matches, and returns whether it is struck.</summary>
    public bool Strikes(FileOperation operation, string path, string? destination)
    {
        if ((operations & operation) == 0 || times == 0)
        {
            return false;
        }

        var follow = (operation & OnTheNameItself) != 0 ? Follow.Never : Follow.Always;
        var isMatch =
            Matches(path, follow) || (destination is not null && Matches(destination, follow));
        if (!isMatch)
        {
            return false;
        }

        if (skip > 0)
        {
            skip--;
            return false;
        }

        if (times != Always)
        {
            times--;
        }

        return true;
    }

    /// <summary>A path matches as it was written, or with the links in it and in the glob resolved.</summary>
    private bool Matches(string path, Follow follow) =>
        start is null
        || Matches(volume.Syntax.TrimEnd(path), start)
        || Matches(Resolve(path, follow), Resolve(start, pattern is null ? follow : Follow.Always));

    private bool Matches(string path, string directory)
    {
        if (!FullPaths.IsWithin(path, directory, volume.NameComparer.Comparison))
        {
            return false;
        }

        if (path.Length == directory.Length)
        {
            return pattern is null;
        }

        return pattern is not null
            && pattern.IsMatch(Keys.Of(path[directory.Length..]).TrimStart('/'));
    }

    private string Resolve(string path, Follow follow) =>
        volume.Resolve(path, follow, out var found, asOwner: true) != Error.None
            ? path
            : found.Entry?.GetPath() ?? Path.Join(found.Parent.Entry.GetPath(), found.Name);
}
