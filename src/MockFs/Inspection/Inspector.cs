using MockFs.Config;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Inspection;

/// <summary>The test's own way to single paths in a mock: as their owner, unseen by observers, and with errors that explain.</summary>
internal readonly struct Inspector(Mount mount)
{
    private Volume Volume => mount.Volume;

    public DirectoryNode FindDirectory(string path) =>
        Find(path, Follow.Always)?.Node as DirectoryNode
        ?? throw new DirectoryNotFoundException(Missing("directory", path));

    public Entry FindFile(string path) =>
        Find(path, Follow.Always) is { Node: FileNode } entry
            ? entry
            : throw new FileNotFoundException(Missing("file", path), mount.GetFullPath(path));

    public MockEntry? Describe(string path, bool followLink)
    {
        lock (Volume.Gate)
        {
            var fullPath = Volume.Syntax.TrimEnd(FullPath(path));
            return Find(path, followLink ? Follow.Always : Follow.IfSlash) is { } entry
                ? new MockEntry(fullPath, Keys.Of(path), 0, entry.Node)
                : null;
        }
    }

    public byte[] Read(string path)
    {
        Func<byte[]>? generator;
        lock (Volume.Gate)
        {
            var file = (FileNode)FindFile(path).Node;
            if ((generator = file.Generator) is null)
            {
                return file.CurrentContent().ToArray();
            }
        }

        return [.. generator()];
    }

    public void Write(string path, MockFile file)
    {
        lock (Volume.Gate)
        {
            var entry = Find(path, Follow.Always);
            var drive = entry?.Node.Drive ?? DriveAbove(FullPath(path));
            if (file.Content.Stored - ((entry?.Node as FileNode)?.Charged ?? 0) > drive.Free)
            {
                throw new IOException($"'{path}' does not fit: {drive}.");
            }

            if (entry is null)
            {
                // Through a link that leads nowhere yet, the file is made where the link points.
                var isAtEnd =
                    Volume.Resolve(FullPath(path), Follow.Always, out var end, asOwner: true)
                        == Error.None
                    && !end.EndsInSeparator;
                Add(
                    new()
                    {
                        [
                            isAtEnd
                                ? Path.Join(end.Parent.Entry.GetPath(), end.Name)
                                : FullPath(path)
                        ] = file,
                    },
                    nameof(path)
                );
            }
            else
            {
                using var setUp = Volume.History?.BeginSetUp();
                Volume.Replace(
                    entry,
                    entry.Node as FileNode
                        ?? throw new IOException(
                            $"'{FullPath(path)}' is a directory, so it has no text."
                        ),
                    file.Content.Clone()
                );
            }
        }
    }

    public void Add(MockTree tree, string parameter)
    {
        lock (Volume.Gate)
        {
            new TreeBuilder(Volume) { CurrentPath = mount.RealCurrentDirectory }.Add(
                tree,
                parameter
            );
        }
    }

    private Drive DriveAbove(string path) =>
        Volume.Syntax.ParentOf(path) is { } parent
            ? Find(parent, Follow.Always)?.Node.Drive ?? DriveAbove(parent)
            : Volume.MainDrive;

    private string FullPath(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return mount.GetFullPath(path);
    }

    private Entry? Find(string path, Follow follow)
    {
        path = FullPath(path);
        lock (Volume.Gate)
        {
            return
                !mount.PassesThrough(path)
                && Volume.Find(path, follow, out var entry, asOwner: true) == Error.None
                ? entry
                : null;
        }
    }

    private string Missing(string kind, string path) =>
        $"The mock has no {kind} '{FullPath(path)}'."
        + (
            mount.PassesThrough(FullPath(path))
                ? " That path passes through to the real disk: use System.IO."
            : Find(path, Follow.Never) is { } other
                ? $" That is a {other.Node.Kind.ToString().ToLowerInvariant()}."
            : ""
        );
}
