using System.Buffers;
using Microsoft.Win32.SafeHandles;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Copies and moves whose two ends have different owners: a mock and the disk, or two mocks. They are made of ordinary
/// System.IO calls, each of which is routed on its own, and they throw what those throw.
/// </summary>
internal static class Border
{
    /// <summary>Copies bytes, mode and last write time between two open handles.</summary>
    /// <param name="from">The source.</param>
    /// <param name="to">The target.</param>
    /// <param name="isDevice">A device takes the bytes, but must keep its own mode.</param>
    public static void Copy(nint from, nint to, bool isDevice = false)
    {
        using var source = new SafeFileHandle(from, ownsHandle: false);
        using var target = new SafeFileHandle(to, ownsHandle: false);
        using var input = new FileStream(source, FileAccess.Read, bufferSize: 0);
        using var output = new FileStream(target, FileAccess.Write, bufferSize: 0);
        input.CopyTo(output);
        if (output.CanSeek && !isDevice)
        {
            CopyMetadata(source, target);
        }
    }

    /// <summary>A real file's bytes, from its start. It stops once it has more than <paramref name="limit"/>.</summary>
    public static Content ReadAll(SafeFileHandle file, long limit)
    {
        var content = new Content();
        var buffer = ArrayPool<byte>.Shared.Rent(64 * 1024);
        while (content.Length <= limit)
        {
            var count = RandomAccess.Read(file, buffer, content.Length);
            if (count == 0)
            {
                break;
            }

            content.Write(content.Length, buffer.AsSpan(0, count), long.MaxValue);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return content;
    }

    /// <summary>Moves a file, link or tree. Nothing is deleted until all of it has been copied.</summary>
    public static void Move(string from, string to, bool replace)
    {
        FileSystemInfo source = Directory.Exists(from)
            ? new DirectoryInfo(from)
            : new FileInfo(from);
        if (source is DirectoryInfo && Path.Exists(to))
        {
            throw new IOException(
                $"Cannot create '{to}' because a file or directory with the same name already exists."
            );
        }

        if (source is DirectoryInfo && Mount.IsWithin(to, from))
        {
            throw new IOException($"Cannot move '{from}' into itself, to '{to}'.");
        }

        // A copy neither replaces a link nor makes one over a file.
        if (
            replace
            && source.Exists
            && (source.LinkTarget is not null || new FileInfo(to).LinkTarget is not null)
        )
        {
            File.Delete(to);
        }

        CopyTree(source, to, replace);
        if (source is DirectoryInfo tree)
        {
            tree.Delete(recursive: true);
        }
        else
        {
            source.Delete();
        }
    }

    private static void CopyTree(FileSystemInfo top, string to, bool replace)
    {
        var pending = new Stack<(FileSystemInfo Item, string To)>([(top, to)]);
        while (pending.TryPop(out var next))
        {
            // Inside a tree, a name is taken only if two differ in a letter case that the target ignores.
            CopyOne(next.Item, next.To, replace && next.Item == top);
            if (next.Item is DirectoryInfo { LinkTarget: null } directory)
            {
                foreach (var child in directory.GetFileSystemInfos())
                {
                    pending.Push((child, Path.Join(next.To, child.Name)));
                }
            }
        }
    }

    private static void CopyMetadata(SafeFileHandle source, SafeFileHandle target)
    {
        try
        {
            File.SetLastWriteTimeUtc(target, File.GetLastWriteTimeUtc(source));
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(target, File.GetUnixFileMode(source) & Metadata.DirectoryMode);
            }
        }
        catch (UnauthorizedAccessException)
        {
            // Only a file's owner may set these. A copy on the disk does not mind that either.
        }
    }

    private static void CopyOne(FileSystemInfo item, string to, bool replace)
    {
        switch (item)
        {
            case DirectoryInfo { LinkTarget: { } target }:
                Directory.CreateSymbolicLink(to, target);
                break;
            case FileInfo { LinkTarget: { } target }:
                File.CreateSymbolicLink(to, target);
                break;
            case FileInfo file:
                file.CopyTo(to, replace);
                break;
            default:
                CreateDirectoryLike(item, to);
                break;
        }
    }

    private static void CreateDirectoryLike(FileSystemInfo original, string path)
    {
        // CreateDirectory would make the missing parents, and a move does not.
        if (!Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new DirectoryNotFoundException($"Could not find a part of the path '{path}'.");
        }

        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(path);
        }
        else
        {
            Directory.CreateDirectory(path, original.UnixFileMode | UnixFileMode.UserWrite);
        }
    }
}
