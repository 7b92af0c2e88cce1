using Microsoft.Win32.SafeHandles;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Inspection;

/// <summary>
/// Writes a mock's directory to the real disk, for <see cref="MockScope.SaveTo"/>. Every file and
/// link is made under a scratch name and then renamed, which replaces a real link where writing
/// would follow it, and leaves a real file whole for as long as the mock may still read from it.
/// </summary>
internal static class DiskWriter
{
    /// <summary>Returns what was written.</summary>
    public static List<Item> Save(Volume volume, DirectoryNode directory, string realDirectory)
    {
        var target = SuiteDisk.GetFullPath(realDirectory);
        var items = List(volume, directory, target);
        items = items.ConvertAll(item =>
            item.Generator is null ? item : item with { Content = Content.Of(item.Generator()) }
        );

        RealDisk.Run(() => WriteAll(items, target));
        return items;
    }

    /// <summary>Call it on the real disk.</summary>
    public static void WriteAll(List<Item> items, string target)
    {
        foreach (var item in items)
        {
            Check(item);
        }

        var staged = new List<(string Scratch, string Path)>();
        try
        {
            Directory.CreateDirectory(target);
            foreach (var item in items)
            {
                if (item.Kind == EntryKind.Directory)
                {
                    Directory.CreateDirectory(item.Path);
                    continue;
                }

                var scratch = Path.Join(
                    Path.GetDirectoryName(item.Path),
                    $".mockfs-{Guid.NewGuid():N}"
                );
                staged.Add((scratch, item.Path));
                Write(item, scratch);
            }

            foreach (var (scratch, path) in staged)
            {
                MoveIntoPlace(scratch, path);
            }
        }
        catch
        {
            foreach (var (scratch, _) in staged)
            {
                DeleteFileOrLink(scratch);
            }

            throw;
        }

        // From the inside out, since a mode may shut a directory and filling one changes its times.
        var directories = items.Where(item => item.Kind == EntryKind.Directory);
        foreach (var item in directories.Reverse())
        {
            SetMetadata(new DirectoryInfo(item.Path), item.Metadata);
        }
    }

    /// <summary>Fills an empty real file. Holes stay holes.</summary>
    public static void WriteContent(Content content, SafeFileHandle file)
    {
        foreach (var (offset, bytes) in content.ReadData())
        {
            RandomAccess.Write(file, bytes.Span, offset);
        }

        RandomAccess.SetLength(file, content.Length);
    }

    /// <summary>Everything below a directory, parents first.</summary>
    public static List<Item> List(Volume volume, DirectoryNode top, string target)
    {
        var items = new List<Item>();
        var pending = new Queue<(DirectoryNode Directory, string Path)>([(top, target)]);
        lock (volume.Gate)
        {
            while (pending.TryDequeue(out var next))
            {
                foreach (var entry in next.Directory.List())
                {
                    var path = Path.Join(next.Path, entry.Name);
                    items.Add(Describe(entry.Node, path));
                    if (entry.Node is DirectoryNode inner)
                    {
                        pending.Enqueue((inner, path));
                    }
                }
            }
        }

        return items;
    }

    private static Item Describe(Node node, string path)
    {
        // The save may replace the very file that a lazy one is yet to be read from.
        var file = node as FileNode;
        file?.Content.Pin();
        return new(
            path,
            node.Kind,
            file?.CurrentContent().Clone(),
            file?.Generator,
            node as LinkNode,
            node.Metadata
        );
    }

    private static void Check(Item item)
    {
        if (FindObstacle(item) is { } problem)
        {
            throw new IOException(
                $"Cannot save the mock's {item.Kind.ToString().ToLowerInvariant()} as '{item.Path}': on the disk that {problem}. Nothing was written."
            );
        }
    }

    /// <summary>What the disk has at an item's path, if the item cannot take its place.</summary>
    private static string? FindObstacle(Item item)
    {
        var existing = new FileInfo(item.Path);
        var isLink = existing.LinkTarget is not null;
        if (item.Kind != EntryKind.Directory)
        {
            return !isLink && Directory.Exists(item.Path) ? "is a directory" : null;
        }

        if (isLink)
        {
            return "is a link, which could lead out of the target";
        }

        return existing.Exists ? "is a file" : null;
    }

    private static void Write(Item item, string path)
    {
        if (item.Link is { } link)
        {
            if (link.IsDirectoryLink)
            {
                Directory.CreateSymbolicLink(path, link.Target);
            }
            else
            {
                File.CreateSymbolicLink(path, link.Target);
            }

            return;
        }

        using (var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write))
        {
            WriteContent(item.Content!, handle);
        }

        SetMetadata(new FileInfo(path), item.Metadata);
    }

    /// <summary>File.Move would look through a link to a directory, and refuse it.</summary>
    private static void MoveIntoPlace(string scratch, string path)
    {
        if (Directory.Exists(scratch))
        {
            DeleteFileOrLink(path);
            Directory.Move(scratch, path);
        }
        else
        {
            File.Move(scratch, path, overwrite: true);
        }
    }

    /// <summary>Windows deletes a link to a directory only as a directory.</summary>
    private static void DeleteFileOrLink(string path)
    {
        if (new DirectoryInfo(path) is { Exists: true, LinkTarget: not null } link)
        {
            link.Delete();
        }
        else
        {
            File.Delete(path);
        }
    }

    private static void SetMetadata(FileSystemInfo info, Metadata metadata)
    {
        info.LastWriteTimeUtc = new DateTime(metadata.WriteTime, DateTimeKind.Utc);
        if (!OperatingSystem.IsWindows())
        {
            // A test must not leave a set-user program behind.
            info.UnixFileMode = metadata.Mode & Metadata.DirectoryMode;
        }
        else
        {
            info.Attributes =
                metadata.Attributes
                | (info is FileInfo && metadata.IsReadOnly ? FileAttributes.ReadOnly : 0);
        }
    }

    internal sealed record Item(
        string Path,
        EntryKind Kind,
        Content? Content,
        Func<byte[]>? Generator,
        LinkNode? Link,
        Metadata Metadata
    );
}
