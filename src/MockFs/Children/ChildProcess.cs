using System.Diagnostics;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>One start of a child process, which will see the real disk. Dispose it when the child has started.</summary>
internal sealed class ChildProcess(ProcessStartInfo start, string givenDirectory, RealDisk before)
    : IDisposable
{
    private static readonly char[] Punctuation =
    [
        ' ',
        '\t',
        '\n',
        '"',
        '\'',
        '=',
        ',',
        ';',
        '<',
        '>',
        '|',
        '&',
        '(',
        ')',
        '@',
    ];

    /// <summary>Whether a path that the child cannot see is an error, as it is when a whole suite has opted in.</summary>
    public static bool IsStrict { get; set; }

    /// <summary>Chooses the child's working directory, checks its paths, and turns to the disk, where its program is looked for.</summary>
    public static ChildProcess Prepare(ProcessStartInfo start)
    {
        var given = start.WorkingDirectory;
        if (Router.Active is { } mount && !given.Contains('\0'))
        {
            var directory = Path.TrimEndingDirectorySeparator(
                mount.GetFullPath(given.Length == 0 ? "." : given)
            );
            var real = mount.PassesThrough(directory)
                ? directory
                : LentFolder.Find(mount, directory);
            if (IsStrict)
            {
                Check(mount, real ?? directory, isChosen: given.Length > 0, start);
            }

            start.WorkingDirectory = real ?? given;
        }

        return new(start, given, RealDisk.Enter());
    }

    public void Dispose()
    {
        before.Dispose();
        start.WorkingDirectory = givenDirectory;
    }

    private static void Check(Mount mount, string directory, bool isChosen, ProcessStartInfo start)
    {
        // A child that was given no directory may have no use for what is in it.
        if (isChosen ? Differs(mount, directory) : !RealDisk.HasDirectory(directory))
        {
            throw Refuse(start, directory, "its working directory");
        }

        var program = Path.GetFileName(start.FileName) == start.FileName ? "" : start.FileName;
        foreach (
            var word in start
                .ArgumentList.Concat(start.Arguments.Split('"'))
                .Append(program)
                .SelectMany(WordsOf)
                .Distinct()
        )
        {
            if (
                word.Length is > 0 and < 4096
                && !word.Contains('\0')
                && Path.GetFullPath(word, directory) is var path
                && Differs(mount, path)
            )
            {
                throw Refuse(start, path, word == program ? "its program" : "an argument");
            }
        }
    }

    /// <summary>An argument may be a path, or hold some, as <c>--out=path</c>, <c>-o:path</c> and a shell's command do.</summary>
    private static IEnumerable<string> WordsOf(string argument) =>
        argument
            .Split(Punctuation)
            .Select(word =>
                word is ['-' or '/', ..] && word.IndexOf(':') is var colon and > 0
                    ? word[(colon + 1)..]
                    : word
            )
            .Prepend(argument);

    private static RealDiskException Refuse(ProcessStartInfo start, string path, string role) =>
        Guard.Record(
            path,
            $"MockFs refused to start '{start.FileName}': {role}, '{path}', is different in the mock, and a child process sees only the real disk. "
                + "Give the child a real copy of the folder with scope.Lend, or make the files real with Mock.Bypass, Passthrough or a MockFsAllow item."
        );

    /// <summary>Whether the child would find something else at a path than the code under test does.</summary>
    private static bool Differs(Mount mount, string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (mount.PassesThrough(path) || SystemPlaces.Allow(path, Intent.Read))
        {
            return false;
        }

        var volume = mount.Volume;
        lock (volume.Gate)
        {
            if (volume.Resolve(path, Follow.Always, out var found, asOwner: true) == Error.None)
            {
                var differs = found.Entry?.Node switch
                {
                    null => found.Parent.Removed?.ContainsKey(found.Name.ToString()) == true
                        ? RealDisk.Has(path)
                        : !RealDisk.HasDirectory(found.Parent.Entry.GetPath()),
                    DirectoryNode directory => !RealDisk.HasDirectory(path)
                        || (!IsShared(volume, path) && HasChanges(directory)),
                    var file => !file.IsFromSource
                        || !found.Entry.IsOriginal
                        || !RealDisk.Has(path),
                };
                if (differs)
                {
                    return true;
                }
            }
        }

        return mount.Below is { } below && Differs(below, path);
    }

    /// <summary>All tests write in these, so a change there says nothing about this child.</summary>
    private static bool IsShared(Volume volume, string path) =>
        KnownFolders
            .All.Append(volume.StartPath)
            .Any(folder => Mount.IsWithin(folder, path, Mount.DiskComparison));

    private static bool HasChanges(DirectoryNode top)
    {
        var pending = new Stack<DirectoryNode>([top]);
        while (pending.TryPop(out var directory))
        {
            if (
                directory.Removed?.Count > 0
                || Array.Exists(directory.InMemory, entry =>
                    !entry.IsOriginal || entry.Node is { IsFromSource: false } and not DirectoryNode
                )
            )
            {
                return true;
            }

            directory
                .InMemory.Select(entry => entry.Node)
                .OfType<DirectoryNode>()
                .ToList()
                .ForEach(pending.Push);
        }

        return false;
    }
}
