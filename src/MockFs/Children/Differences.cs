using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>
/// Finds the paths at which the real disk differs from what the code under test sees. A child
/// process or a native library is refused such a path.
/// </summary>
internal static class Differences
{
    private static readonly string[] WindowsPrograms = [".exe", ".com", ".cmd", ".bat"];

    /// <summary>Whether the two differ at a full path, or below it.</summary>
    public static bool At(Mount mount, string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (mount.PassesThrough(path) || SystemPlaces.Allow(path, Intent.Read))
        {
            return false;
        }

        var differs = mount.Overlay?.Differs(path, looksBelow: !IsCommonFolder(mount.Volume, path))
            ?? DiffersIn(mount.Volume, path);
        return differs || (mount.SuiteMount is { } below && At(below, path));
    }

    /// <summary>A program in this folder that the mock has made, changed or deleted, if there is one.</summary>
    public static string? FindProgramIn(Mount mount, string folder)
    {
        if (mount.PassesThrough(folder))
        {
            return null;
        }

        var names = mount.Overlay?.ChangedNames(folder) ?? ChangedNames(mount.Volume, folder);
        foreach (var name in names)
        {
            var path = Path.Join(folder, name);
            if (IsProgram(mount, path) || RealDisk.Run(() => IsProgram(path)))
            {
                return path;
            }
        }

        return mount.SuiteMount is { } below ? FindProgramIn(below, folder) : null;
    }

    /// <summary>Whether the code under test sees a file there that could be run.</summary>
    public static bool IsProgram(Mount mount, string path)
    {
        using var route = mount.Overlay?.Route(path, Intent.Read, Reach.Node) ?? default;
        lock (mount.Volume.Gate)
        {
            if (mount.Volume.Find(path, Follow.Always, out var entry, asOwner: true) != Error.None)
            {
                return false;
            }

            return entry.Node is FileNode file && IsRunnable(path, () => file.Metadata.Mode);
        }
    }

    private static bool IsProgram(string realPath) =>
        File.Exists(realPath) && IsRunnable(realPath, () => new FileInfo(realPath).UnixFileMode);

    private static bool IsRunnable(string path, Func<UnixFileMode> mode) =>
        OperatingSystem.IsWindows()
            ? WindowsPrograms.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
            : (mode() & Metadata.ExecuteBits) != 0;

    private static List<string> ChangedNames(Volume volume, string folder)
    {
        lock (volume.Gate)
        {
            var error = volume.Find(folder, Follow.Always, out var entry, asOwner: true);
            if (error != Error.None || entry.Node is not DirectoryNode directory)
            {
                return [];
            }

            // All that a folder holds is new to the child if the folder is not the disk's own.
            var changed = OwnEntries.MirrorsDisk(entry)
                ? directory.InMemory.Where(IsChanged)
                : directory.List();
            var removed = directory.Removed?.Keys ?? Enumerable.Empty<string>();
            return [.. changed.Select(inner => inner.Name), .. removed];
        }
    }

    private static bool DiffersIn(Volume volume, string path)
    {
        lock (volume.Gate)
        {
            if (volume.Resolve(path, Follow.Always, out var found, asOwner: true) != Error.None)
            {
                return false;
            }

            switch (found.Entry?.Node)
            {
                case null when found.Parent.Removed?.ContainsKey(found.Name.ToString()) == true:
                    return RealDisk.Has(path);
                case null:
                    var parent = found.Parent.Entry.GetPath();
                    return !RealDisk.HasDirectory(volume.Syntax.ToHost(parent) ?? parent);
                case DirectoryNode directory:
                    return !RealDisk.HasDirectory(path)
                        || (!IsCommonFolder(volume, path) && HasChanges(directory));
                default:
                    return IsChanged(found.Entry) || !RealDisk.Has(path);
            }
        }
    }

    /// <summary>
    /// Whether the path is, or holds, a known folder or the starting directory. All tests write in
    /// those, so a change there says nothing about this child.
    /// </summary>
    private static bool IsCommonFolder(Volume volume, string path) =>
        KnownFolders
            .All.Append(volume.StartPath)
            .Any(folder => FullPaths.IsWithin(folder, path, FullPaths.Comparison));

    private static bool IsChanged(Entry entry) => !entry.IsUnchanged;

    private static bool HasChanges(DirectoryNode top)
    {
        var pending = new Stack<DirectoryNode>([top]);
        while (pending.TryPop(out var directory))
        {
            if (
                directory.LentTo is not null
                || directory.Removed?.Count > 0
                || Array.Exists(directory.InMemory, IsChanged)
            )
            {
                return true;
            }

            foreach (var entry in directory.InMemory)
            {
                if (entry.Node is DirectoryNode inner)
                {
                    pending.Push(inner);
                }
            }
        }

        return false;
    }
}
