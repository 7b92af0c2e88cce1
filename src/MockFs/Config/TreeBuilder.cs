using System.Text;
using MockFs.Storage;

namespace MockFs.Config;

/// <summary>
/// Builds what a <see cref="MockTree"/> describes in a <see cref="Volume"/>, as its owner. Directories merge, a declared
/// item covers one from a lazy source, and any other clash is an error that names the key. The caller holds the volume's
/// lock, or is its only user.
/// </summary>
internal sealed class TreeBuilder(Volume volume)
{
    private readonly Predicate<string>? isReal = volume.IsForeign;
    private readonly TreeEdit edit = new(volume);
    private List<(DirectoryNode Directory, string Name, MockHardLink Link, string Key)>? hardLinks;
    private List<Entry>? symlinks;
    private TreeCursor<DirectoryNode?>? cursor;
    private string? parameter;

    /// <summary>Where relative keys start, when that is not a directory of the volume.</summary>
    public string? CurrentPath { get; init; }

    /// <summary>Makes a directory that every mock has, or as much of its path as does not pass through.</summary>
    public void EnsureDirectory(string path, UnixFileMode? mode = null)
    {
        while (isReal?.Invoke(path) == true && Path.GetDirectoryName(path) is { } parent)
        {
            (path, mode) = (parent, null);
        }

        var directory = Descend(FindStart(path, null, out var rest), Path.TrimEndingDirectorySeparator(rest));
        for (var step = directory; step is not null; step = step.Entry.Parent)
        {
            step.IsMirror = true;
        }

        if (mode is not null && !directory.IsFromSource && directory.Source is null)
        {
            directory.Metadata.Mode = mode.Value;
        }
    }

    /// <summary>Drops a source's copy of a path that passes through, which would keep its parent from ever being empty.</summary>
    public void Hide(string path)
    {
        if (Path.GetDirectoryName(path) is not { } parent ||
            volume.Find(parent, Follow.Always, out var entry, asOwner: true) != Error.None || entry.Node is not DirectoryNode directory)
        {
            return;
        }

        var name = Path.GetFileName(path);
        if (directory.Find(name) is { Node.IsFromSource: true } listed && isReal!(Path.Join(parent, listed.Name)))
        {
            name = listed.Name;
            edit.Cover(listed);
        }

        directory.Source = directory.Source?.Except([name]);
    }

    /// <summary>Adds all of the tree, or nothing.</summary>
    /// <param name="tree">The items.</param>
    /// <param name="parameterName">What to blame in an error.</param>
    /// <param name="removed">Entries to take away in the same step, each before its parent.</param>
    /// <param name="ignoresCapacity">Whether the caller has checked the space.</param>
    public void Add(MockTree tree, string parameterName, List<Entry>? removed = null, bool ignoresCapacity = false)
    {
        (parameter, cursor) = (parameterName, new(static tree => tree.Declared));
        var used = volume.IsInstalled ? volume.Drives.ToDictionary(drive => drive, drive => drive.Used) : null;
        using var setUp = volume.History?.BeginSetUp();
        try
        {
            removed?.ForEach(edit.Cover);
            if (tree.Source is not null)
            {
                Merge(FindStart(".", null, out _), tree.Source);
            }

            cursor.TryEnter(tree, null);
            while (cursor.MoveNext())
            {
                Place(cursor.State, cursor.Key, cursor.Item);
            }

            LinkAll();
            if (!ignoresCapacity)
            {
                CheckSpace(used);
            }
        }
        catch
        {
            edit.Rollback();
            throw;
        }

        edit.Commit();
    }

    private void CheckSpace(Dictionary<Drive, long>? before)
    {
        foreach (var drive in volume.Drives)
        {
            if (drive.Used > Math.Max(before?.GetValueOrDefault(drive) ?? 0, drive.Capacity))
            {
                var (holder, limit) = drive.Top is { } top ? ($"the drive '{top.Entry.GetPath()}'", "its Capacity") : ("the mock", "MockOptions.Capacity");
                throw new ArgumentException($"The tree does not fit: {holder} would hold {drive.Used} bytes, and {limit} is {drive.Capacity}.", parameter);
            }
        }
    }

    private void MountAt(DirectoryNode directory, MockDrive drive)
    {
        if (drive.Capacity < 0 || directory.IsMountPoint || (volume.IsInstalled && !edit.HasAdded(directory)))
        {
            throw Invalid(drive.Capacity < 0 ? "is a drive with a negative Capacity" : "is a drive, but a directory or another drive is already there");
        }

        volume.Mount(directory, new(drive.Capacity, drive.IsReadOnly));
    }

    private static int IndexOfSeparator(ReadOnlySpan<char> path) => path.IndexOfAny('/', Path.DirectorySeparatorChar);

    /// <summary>Whether all that would go with an entry came from a source, so that nothing declared or written is lost.</summary>
    private static bool MayCover(Entry top)
    {
        var pending = new Stack<Entry>([top]);
        while (pending.TryPop(out var entry))
        {
            if (!entry.Node.IsFromSource)
            {
                return false;
            }

            Array.ForEach((entry.Node as DirectoryNode)?.Known ?? [], pending.Push);
        }

        return true;
    }

    private void Place(DirectoryNode? parent, string key, MockItem item)
    {
        if (key.Length == 0 || (item.Mode & ~Metadata.AllBits) is not (null or 0))
        {
            throw Invalid(key.Length == 0 ? "is empty; \".\" names the directory itself" : "has a Mode with bits that no file mode has");
        }

        key = volume.Rules.Tidy(key) is var tidy && tidy.SequenceEqual(key) ? key : tidy.ToString();
        if (key is [_, ':', '/', ..] && volume.Rules == Rules.Windows && !Rules.HostHasDrives)
        {
            throw Invalid("has a drive letter, but a mock's roots are the host's, even under Windows' rules. Start it with / or make it relative");
        }

        var start = FindStart(key, parent, out var path);
        if (item is MockDirectory { Items: var items })
        {
            var directory = Descend(start, Path.TrimEndingDirectorySeparator(path));
            if (item is MockDrive drive)
            {
                MountAt(directory, drive);
            }

            edit.Declare(directory, item.Metadata);
            directory.IsMirror &= volume.RootSource is not null;
            if (items.Source is not null)
            {
                Merge(directory, items.Source);
            }

            if (!cursor!.TryEnter(items, directory))
            {
                throw Invalid("is a tree that contains itself");
            }

            return;
        }

        var split = path.LastIndexOfAny('/', Path.DirectorySeparatorChar);
        var name = path[(split + 1)..];
        if (name is "" or "." or "..")
        {
            throw Invalid("names a directory, but its item is not one");
        }

        PlaceLeaf(split < 0 ? start : Descend(start, split == 0 ? "/" : path[..split]), name.Length == key.Length ? key : name.ToString(), item);
    }

    private void PlaceLeaf(DirectoryNode directory, string name, MockItem item)
    {
        if (item is MockHardLink link)
        {
            (hardLinks ??= []).Add((directory, name, link, cursor!.FullKey));
            return;
        }

        MakeRoom(directory, name);
        var entry = edit.Add(directory, name, volume.Build(item switch
        {
            MockFile file => new(EntryKind.File) { Content = file.Content, Generator = file.Generator, Metadata = item.Metadata },
            _ => new(EntryKind.Symlink) { LinkTarget = ((MockSymlink)item).Target, Metadata = item.Metadata },
        }, directory.Drive));
        if (entry.Node is LinkNode && OperatingSystem.IsWindows())
        {
            (symlinks ??= []).Add(entry);
        }
    }

    /// <summary>The directory that a key starts from, and the rest of the key.</summary>
    private DirectoryNode FindStart(string key, DirectoryNode? parent, out ReadOnlySpan<char> rest)
    {
        var root = Path.GetPathRoot(key.AsSpan());
        rest = key.AsSpan(root.Length);

        // A share's root, unlike a drive's, does not end in its separator.
        rest = root.Length > 2 && !Path.EndsInDirectorySeparator(root) && !rest.IsEmpty ? rest[1..] : rest;
        if (root.IsEmpty)
        {
            return parent ?? (CurrentPath is null ? volume.CurrentDirectory : null) switch
            {
                null => Descend(FindStart(CurrentPath ?? volume.StartPath, null, out var start), start),
                { Links: 0 } => throw Invalid("is relative, but the current directory has been deleted"),
                var current => current,
            };
        }

        if (parent is not null)
        {
            throw Invalid("is an absolute path inside a directory; only top-level keys can be absolute");
        }

        var name = root.ToString().Replace('/', Path.DirectorySeparatorChar);
        return volume.FindRoot(name, volume.CurrentDirectory) ?? edit.AddRoot(name);
    }

    /// <summary>Walks down a path, through links, and makes the directories that are missing.</summary>
    private DirectoryNode Descend(DirectoryNode directory, ReadOnlySpan<char> path)
    {
        for (var isLast = path.IsEmpty; !isLast;)
        {
            var length = IndexOfSeparator(path);
            var name = length < 0 ? path : path[..length];
            isLast = length < 0;
            path = path[(length + 1)..];
            directory = name switch
            {
                "." => directory,
                ".." => directory.Entry.Parent ?? directory,
                _ => Enter(directory, name),
            };
        }

        return directory;
    }

    private DirectoryNode Enter(DirectoryNode directory, ReadOnlySpan<char> name)
    {
        var entry = directory.Find(name);
        if (entry?.Node is LinkNode && volume.Find(entry.GetPath(), Follow.Always, out var target, asOwner: true) == Error.None && target.Node is DirectoryNode linked)
        {
            return linked;
        }

        if (entry?.Node is DirectoryNode existing && isReal?.Invoke(entry.GetPath()) != true)
        {
            return existing;
        }

        if (entry is { Node.IsFromSource: false })
        {
            throw Invalid($"needs '{entry.Name}' to be a directory, but it is a {(entry.Node is FileNode ? "file" : "link to no directory")}");
        }

        var text = name.ToString();
        MakeRoom(directory, text);
        return (DirectoryNode)edit.Add(directory, text, volume.Build(Blueprint.EmptyDirectory, directory.Drive)).Node;
    }

    private void MakeRoom(DirectoryNode directory, string name, string? key = null)
    {
        if (name.Length == 0 || volume.CheckName(name) != Error.None || !IsEncodable(name))
        {
            throw Invalid(name.Length == 0 ? "has an empty name in it" : $"has a name that the file system does not allow, or that is too long: '{name}'", key);
        }

        if (isReal?.Invoke(Path.Join(directory.Entry.GetPath(), name)) == true)
        {
            throw Invalid("is in MockOptions.Passthrough, where only the real disk is seen; write it with System.IO", key);
        }

        if (directory.Find(name) is { } existing)
        {
            edit.Cover(MayCover(existing) ? existing : throw Invalid($"is at the same path as another item, '{existing.GetPath()}'", key));
        }

        static bool IsEncodable(string name) =>
            OperatingSystem.IsWindows() || !name.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') || Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)) == name;
    }

    /// <summary>Puts a source's entries under what a directory already has. It stays lazy wherever there is nothing to merge with.</summary>
    private void Merge(DirectoryNode top, DirectorySource topSource)
    {
        var pending = new Stack<(DirectoryNode Directory, DirectorySource Source)>([(top, topSource)]);
        while (pending.TryPop(out var next))
        {
            var directory = next.Directory;
            if (!volume.IsInstalled && directory is { Source: null, Known: [] })
            {
                directory.Source = next.Source;
                directory.Reserve(next.Source.Stored);
                continue;
            }

            foreach (var (name, blueprint) in volume.CheckSpellings(next.Source.List(), directory))
            {
                var existing = directory.Find(name);
                if (existing?.Node is DirectoryNode both && blueprint.Source is not null)
                {
                    pending.Push((both, blueprint.Source));
                }
                else if (existing is null || MayCover(existing))
                {
                    if (existing is not null)
                    {
                        edit.Cover(existing);
                    }

                    edit.Add(directory, name, volume.Build(blueprint, directory.Drive)).Node.IsFromSource = !blueprint.IsDeclared;
                }
            }
        }
    }

    /// <summary>Links come last, since a target may be declared after its link, or be a link itself.</summary>
    private void LinkAll()
    {
        while (hardLinks?.Count > 0)
        {
            if (hardLinks.RemoveAll(TryLink) == 0)
            {
                throw Invalid($"is a hard link to '{hardLinks[0].Link.Target}', which is no file in the mock", hardLinks[0].Key);
            }
        }

        foreach (var entry in symlinks ?? [])
        {
            ((LinkNode)entry.Node).IsDirectoryLink =
                volume.Find(entry.GetPath(), Follow.Always, out var target, asOwner: true) == Error.None && target.Node is DirectoryNode;
        }
    }

    private bool TryLink((DirectoryNode Directory, string Name, MockHardLink Link, string Key) next)
    {
        var path = next.Link.StartsAtLink ? Path.Join(next.Directory.Entry.GetPath(), next.Link.Target) : next.Link.Target;
        if (volume.Find(path, Follow.IfSlash, out var target, asOwner: true) != Error.None || target.Node is DirectoryNode)
        {
            return false;
        }

        if (target.Node.Drive != next.Directory.Drive)
        {
            throw Invalid("is a hard link to a file on another drive", next.Key);
        }

        MakeRoom(next.Directory, next.Name, next.Key);
        edit.Declare(edit.Add(next.Directory, next.Name, target.Node).Node, next.Link.Metadata);
        return true;
    }

    private ArgumentException Invalid(string problem, string? key = null) => (key ?? (cursor?.Depth > 0 ? cursor.FullKey : null)) is { } known
        ? new($"The key '{known}' {problem}.", parameter)
        : new($"The mock's current, temp or passthrough directory {problem}.", parameter ?? "options");
}
