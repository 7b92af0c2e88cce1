using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>Finds where a full path leads on the real disk, after links. The path need not exist.</summary>
internal static class Links
{
    /// <summary>More than any system follows, so a path that has more leads nowhere.</summary>
    private const int MostLinks = 64;

    private static readonly char[] Separators =
    [
        Path.DirectorySeparatorChar,
        Path.AltDirectorySeparatorChar,
    ];

    /// <summary>The path of what a call with this intent would act on.</summary>
    public static string Follow(string path, Intent intent) =>
        RealDisk.Run(() => Follow(path, FollowsLast(path, intent), ReadReal));

    /// <summary>
    /// As <see cref="Follow(string, Intent)"/>, but by the links that a mock shows. Where <paramref name="findReal"/> gives a real
    /// path, the link there counts.
    /// </summary>
    public static string FollowIn(
        Mount mock,
        string path,
        Intent intent,
        Func<string, string?>? findReal = null
    ) =>
        Follow(path, FollowsLast(path, intent), step =>
            findReal?.Invoke(step) is { } real
                ? RealDisk.Run(() => ReadReal(real))
                : ReadIn(mock, step)
        );

    /// <summary>Whether a volume has a link at a path, or at one of its parents.</summary>
    public static bool AreOnTheWay(Volume volume, string path)
    {
        path = volume.Syntax.WithOwnRoot(path).ToString();
        var root = volume.Syntax.RootOf(path);
        lock (volume.Gate)
        {
            Node? node = volume.FindRoot(root);
            foreach (var name in NamesIn(path[root.Length..]))
            {
                if (node is DirectoryNode directory)
                {
                    node = directory.Find(name)?.Node;
                }
            }

            return node is LinkNode;
        }
    }

    /// <summary>Each place as it was named, and by the names that the disk has for it.</summary>
    public static string[] WithRealNames(IEnumerable<string> places)
    {
        var names = places.SelectMany(place =>
            new[] { place, Follow(place, Intent.Change), Follow(place, Intent.Read) }
        );
        return [.. names.Distinct()];
    }

    private static string[] NamesIn(string path) =>
        path.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    private static bool FollowsLast(string path, Intent intent) =>
        intent is Intent.Read or Intent.Write or Intent.Alter
        || Path.EndsInDirectorySeparator(path);

    private static string Follow(string path, bool followsLast, Func<string, string?> readLink)
    {
        var reached = "";
        var pending = new Stack<string>();
        var links = 0;
        GoOnWith(path);
        while (pending.TryPop(out var name))
        {
            if (name == ".")
            {
                continue;
            }

            if (name == "..")
            {
                reached = Path.GetDirectoryName(reached) ?? reached;
                continue;
            }

            // A device such as /dev/stdout is a link, but not to a place.
            var next = Path.Join(reached, name);
            var mayFollow = pending.Count > 0 || (followsLast && !SystemPlaces.IsDevice(next));
            if (mayFollow && links < MostLinks && readLink(next) is { } target)
            {
                links++;
                GoOnWith(target);
            }
            else
            {
                reached = next;
            }
        }

        return reached;

        // Puts the names of a path, or of a link's target, in front of those that are pending.
        void GoOnWith(string text)
        {
            var root = Path.GetPathRoot(text) ?? "";
            if (root.Length > 0)
            {
                // On Windows, a root with no drive is on the drive of the link.
                reached = Path.IsPathFullyQualified(root) ? root : Path.GetPathRoot(reached)!;
            }

            var names = NamesIn(text[root.Length..]);
            for (var index = names.Length - 1; index >= 0; index--)
            {
                pending.Push(names[index]);
            }
        }
    }

    private static string? ReadReal(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The call itself cannot get past that name either.
            return null;
        }
    }

    private static string? ReadIn(Mount mock, string path)
    {
        if (mock.PassesThrough(path))
        {
            return RealDisk.Run(() => ReadReal(path));
        }

        lock (mock.Volume.Gate)
        {
            var error = mock.Volume.Find(path, Storage.Follow.Never, out var entry, asOwner: true);
            return error == Error.None ? (entry.Node as LinkNode)?.Target : null;
        }
    }
}
