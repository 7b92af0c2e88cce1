namespace MockFs.Storage;

/// <summary>When a symbolic link in the last position is followed.</summary>
internal enum Follow
{
    Never,
    Always,

    /// <summary>As <c>lstat</c>: only when a separator follows it.</summary>
    IfSlash,

    /// <summary>As a creating <c>open</c>, which fails at a separator before it looks further.</summary>
    UnlessSlash,
}

/// <summary>Where a path leads: the directory, the last name, and the entry if there is one.</summary>
internal ref struct Lookup
{
    public DirectoryNode Parent;
    public ReadOnlySpan<char> Name;
    public Entry? Entry;
    public bool EndsInSeparator;

    /// <summary>False for a root, <c>.</c> and <c>..</c>, which name a directory but not an entry to change.</summary>
    public readonly bool IsPlainName => Name is not ("" or "." or "..");
}

/// <summary>
/// The one walk over a path: links, <c>..</c>, loops, search permission, name limits and letter case. It takes the
/// volume's syntax, and reports errors in the order Linux does. Call it with the volume's lock held.
/// </summary>
internal static class Resolver
{
    /// <summary>Finds an entry that must exist.</summary>
    public static Error Find(
        this Volume volume,
        ReadOnlySpan<char> path,
        Follow follow,
        out Entry entry,
        bool asOwner = false
    )
    {
        var error = volume.Resolve(path, follow, out var found, asOwner);
        entry = found.Entry!;
        if (error != Error.None)
        {
            return error;
        }

        if (entry is null)
        {
            return Error.NotFound;
        }

        return found.EndsInSeparator && !entry.Node.ActsAsDirectory
            ? Error.NotDirectory
            : Error.None;
    }

    /// <summary>
    /// Walks to the last name, which need not exist. <paramref name="asOwner"/> is the test's own view, which neither
    /// permissions nor the length of a path stop.
    /// </summary>
    public static Error Resolve(
        this Volume volume,
        ReadOnlySpan<char> path,
        Follow follow,
        out Lookup found,
        bool asOwner = false
    )
    {
        found = default;
        path = volume.Tidy(path);
        if (path.IsEmpty)
        {
            return Error.NotFound;
        }

        if (!asOwner && volume.Traits.IsPathTooLong(path))
        {
            return Error.NameTooLong;
        }

        var directory = volume.CurrentDirectory;
        if (directory is null && volume.Syntax.RootLength(path) == 0)
        {
            path = Path.Join(volume.StartPath, path);
        }

        for (var links = 0; links <= volume.Traits.MaxLinks; links++)
        {
            var root = volume.Syntax.RootOf(path);
            if (!root.IsEmpty)
            {
                directory = volume.FindRoot(root, directory);
                path = path[root.Length..];
            }

            if (directory is null || (!asOwner && volume.IsEjected(directory)))
            {
                return Error.ParentNotFound;
            }

            var error = WalkToLink(volume, directory, ref path, asOwner, out found);
            if (error != Error.None || found.Entry?.Node is not LinkNode link)
            {
                return error;
            }

            var isLast = SkipSeparators(path).IsEmpty;
            if (isLast && !FollowsLastLink(follow, endsInSeparator: !path.IsEmpty))
            {
                return Error.None;
            }

            if (!asOwner)
            {
                volume.Visit(link);
            }

            directory = found.Parent;
            path = string.Concat(volume.Tidy(link.Target), path);
        }

        return Error.LinkLoop;
    }

    /// <summary>Whether a directory could hold this name.</summary>
    public static Error CheckName(this Volume volume, ReadOnlySpan<char> name) =>
        volume.Traits.IsNameTooLong(name) ? volume.Rules.NameTooLong : volume.Rules.CheckName(name);

    private static bool FollowsLastLink(Follow follow, bool endsInSeparator) =>
        follow switch
        {
            Follow.Always => true,
            Follow.IfSlash => endsInSeparator,
            Follow.UnlessSlash => !endsInSeparator,
            _ => false,
        };

    /// <summary>Walks until the path ends or meets a link, and leaves in <paramref name="path"/> what follows that name.</summary>
    private static Error WalkToLink(
        Volume volume,
        DirectoryNode directory,
        scoped ref ReadOnlySpan<char> path,
        bool asOwner,
        out Lookup found
    )
    {
        found = new Lookup { Parent = directory, Entry = directory.Entry };
        var rest = SkipSeparators(path);
        path = default;
        while (!rest.IsEmpty)
        {
            if (!asOwner && !volume.User.May(directory, Permission.Search))
            {
                return Error.AccessDenied;
            }

            var length = rest.IndexOfAny('/', Path.DirectorySeparatorChar);
            var name = length < 0 ? rest : rest[..length];
            var after = rest[name.Length..];
            rest = SkipSeparators(after);

            var entry = name switch
            {
                "." => directory.Entry,
                ".." => (directory.Entry.Parent ?? directory).Entry,

                _ => directory.Find(name),
            };
            var error = entry is null ? volume.CheckName(name) : Error.None;
            if (error != Error.None)
            {
                // A move must know whether it was the last name that failed.
                found.Name = rest.IsEmpty ? name : default;
                return error;
            }

            if (!asOwner && volume.IsEjected(entry?.Node))
            {
                return Error.ParentNotFound;
            }

            if (rest.IsEmpty || entry?.Node is LinkNode)
            {
                found = new Lookup
                {
                    Parent = directory,
                    Name = name,
                    Entry = entry,
                    EndsInSeparator = !after.IsEmpty,
                };
                path = after;
                break;
            }

            if (entry?.Node is not DirectoryNode next)
            {
                return entry is null ? Error.ParentNotFound : Error.ParentNotDirectory;
            }

            directory = next;
        }

        return Error.None;
    }

    private static ReadOnlySpan<char> SkipSeparators(ReadOnlySpan<char> path)
    {
        while (path is [var first, ..] && (first == '/' || first == Path.DirectorySeparatorChar))
        {
            path = path[1..];
        }

        return path;
    }
}
