using System.Text;
using MockFs.Storage;

namespace MockFs.Config;

// From a key to its directory, making what is missing on the way.
internal sealed partial class TreeBuilder
{
    private static int IndexOfSeparator(ReadOnlySpan<char> path) =>
        path.IndexOfAny('/', Path.DirectorySeparatorChar);

    /// <summary>The directory that a key starts from, and the rest of the key.</summary>
    private DirectoryNode FindStart(string key, DirectoryNode? parent, out ReadOnlySpan<char> rest)
    {
        var root = volume.Syntax.RootOf(key);
        rest = key.AsSpan(root.Length);

        // A share's root, unlike a drive's, does not end in its separator.
        if (root.Length > 2 && !volume.Syntax.EndsInSeparator(root) && !rest.IsEmpty)
        {
            rest = rest[1..];
        }

        if (root.IsEmpty)
        {
            return parent ?? FindCurrentDirectory();
        }

        if (parent is not null)
        {
            throw Invalid(
                "is an absolute path inside a directory; only top-level keys can be absolute"
            );
        }

        var name = root.ToString().Replace('/', Path.DirectorySeparatorChar);
        return volume.FindRoot(name, volume.CurrentDirectory) ?? edit.AddRoot(name);
    }

    private DirectoryNode FindCurrentDirectory()
    {
        if (CurrentPath is null && volume.CurrentDirectory is { } current)
        {
            return current.Links != 0
                ? current
                : throw Invalid("is relative, but the current directory has been deleted");
        }

        var root = FindStart(CurrentPath ?? volume.StartPath, null, out var rest);
        return Descend(root, rest);
    }

    /// <summary>Walks down a path, through links, and makes the directories that are missing.</summary>
    private DirectoryNode Descend(DirectoryNode directory, ReadOnlySpan<char> path)
    {
        var hasMore = !path.IsEmpty;
        while (hasMore)
        {
            var length = IndexOfSeparator(path);
            hasMore = length >= 0;
            var name = hasMore ? path[..length] : path;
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
        if (entry?.Node is LinkNode && DirectoryBehind(entry) is { } linked)
        {
            return linked;
        }

        if (entry?.Node is DirectoryNode existing && isReal?.Invoke(entry.GetPath()) != true)
        {
            return existing;
        }

        if (entry is { Node.IsFromSource: false })
        {
            var kind = entry.Node is FileNode ? "file" : "link to no directory";
            throw Invalid($"needs '{entry.Name}' to be a directory, but it is a {kind}");
        }

        var text = name.ToString();
        MakeRoom(directory, text);
        var node = volume.Build(Blueprint.EmptyDirectory, directory.Drive);
        return (DirectoryNode)edit.Add(directory, text, node).Node;
    }

    /// <summary>
    /// Throws unless a new entry can have this name, and takes away an entry from a source that has
    /// it.
    /// </summary>
    private void MakeRoom(DirectoryNode directory, string name, string? key = null)
    {
        if (name.Length == 0)
        {
            throw Invalid("has an empty name in it", key);
        }

        if (volume.CheckName(name) != Error.None || !IsEncodable(name))
        {
            throw Invalid(
                $"has a name that the file system does not allow, or that is too long: '{name}'",
                key
            );
        }

        if (isReal?.Invoke(Path.Join(directory.Entry.GetPath(), name)) == true)
        {
            throw Invalid(
                "is in MockOptions.Passthrough, where only the real disk is seen; write it with System.IO",
                key
            );
        }

        if (directory.Find(name) is { } existing)
        {
            if (!MayCover(existing))
            {
                throw Invalid($"is at the same path as another item, '{existing.GetPath()}'", key);
            }

            edit.Cover(existing);
        }

        static bool IsEncodable(string name) =>
            OperatingSystem.IsWindows()
            || !name.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
            || Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)) == name;
    }
}
