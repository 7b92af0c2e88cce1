using System.Buffers;
using Microsoft.Win32.SafeHandles;
using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>Which end of a move across the <see cref="Border"/> is the disk's.</summary>
internal enum RealEnd
{
    Neither,
    Source,
    Target,
}

/// <summary>
/// Copies and moves whose two ends have different owners: a mock and the disk, or two mocks. They are made of ordinary
/// System.IO calls, each of which is routed on its own, and they throw what those throw.
/// </summary>
internal static class Border
{
    /// <summary>By the volumes that answer for the two paths, of which at most one is null.</summary>
    public static RealEnd RealEndOf(Volume? source, Volume? target) =>
        (source, target) switch
        {
            (null, _) => RealEnd.Source,
            (_, null) => RealEnd.Target,
            _ => RealEnd.Neither,
        };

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

    /// <summary>Moves a file, link or tree. Nothing is deleted or replaced until all of it has been copied, and then only what was copied.</summary>
    /// <param name="from">The source.</param>
    /// <param name="to">The target.</param>
    /// <param name="replace">Whether a file or link that has the target's name is replaced.</param>
    /// <param name="realEnd">Which of the two is the disk's.</param>
    public static void Move(string from, string to, bool replace, RealEnd realEnd)
    {
        var source = InfoOf(from);
        if (source is DirectoryInfo && Path.Exists(to))
        {
            throw new IOException(
                $"Cannot create '{to}' because a file or directory with the same name already exists."
            );
        }

        if (source is DirectoryInfo && FullPaths.IsWithin(to, from))
        {
            throw new IOException($"Cannot move '{from}' into itself, to '{to}'.");
        }

        var items = List(source, to, realEnd == RealEnd.Source);
        if (replace && realEnd == RealEnd.Target && Disk.Host.Look(to) is { IsDirectory: false })
        {
            ReplaceReal(source, to);
        }
        else
        {
            // A copy neither replaces a link nor makes one over a file.
            if (replace && (source.LinkTarget ?? new FileInfo(to).LinkTarget) is not null)
            {
                File.Delete(to);
            }

            // Inside a tree, a name is taken only if two differ in a letter case that the target ignores.
            items.ForEach(next => CopyOne(next.Item, next.To, replace && next.Item == source));
        }

        foreach (var (item, _) in Enumerable.Reverse(items))
        {
            item.Delete();
        }
    }

    /// <summary>The paths that a move from the disk would copy.</summary>
    public static IEnumerable<string> ListReal(string from) =>
        List(InfoOf(from), "", isReal: true).Select(next => next.Item.FullName);

    private static FileSystemInfo InfoOf(string path) =>
        Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);

    /// <summary>The entries of a tree with their targets, parents first.</summary>
    private static List<(FileSystemInfo Item, string To)> List(
        FileSystemInfo top,
        string to,
        bool isReal
    )
    {
        var device = isReal ? Disk.Host.Look(top.FullName)?.Id.Device : null;
        List<(FileSystemInfo Item, string To)> items = [(top, to)];
        for (var index = 0; index < items.Count; index++)
        {
            var (item, target) = items[index];
            if (
                isReal
                && Disk.Host.Look(item.FullName) is { } real
                && (real.IsMountPoint || (real.IsDirectory && real.Id.Device != device))
            )
            {
                throw new IOException(
                    $"Cannot move '{top.FullName}' into a mock: another drive is mounted at '{item.FullName}'."
                );
            }

            if (item is DirectoryInfo { LinkTarget: null } directory)
            {
                var children = directory.GetFileSystemInfos();
                items.AddRange(children.Select(child => (child, Path.Join(target, child.Name))));
            }
        }

        return items;
    }

    /// <summary>As a rename does, this leaves the old file whole under its other names, and if the copy fails.</summary>
    private static void ReplaceReal(FileSystemInfo source, string to)
    {
        using var staging = new Staging();
        var scratch = staging.For(to);
        if (source.LinkTarget is { } target)
        {
            RealDisk.Run(() => NewEntries.CreateLink(scratch, target, source is DirectoryInfo));
        }
        else
        {
            using var input = Disk.Open(source.FullName);
            using var output = RealDisk.Run(() => NewEntries.CreateFile(scratch));
            Copy(input.DangerousGetHandle(), output.DangerousGetHandle());
        }

        staging.Commit();
    }

    /// <summary>For Windows, whose copy is one call with two paths.</summary>
    public static void CopyFile(string from, string to, FileMode disposition)
    {
        using var source = Disk.Open(from);
        using var target = File.OpenHandle(to, disposition, FileAccess.Write);
        Copy(source.DangerousGetHandle(), target.DangerousGetHandle());
    }

    /// <summary>For Windows' <c>ReplaceFile</c>.</summary>
    public static void ReplaceFile(string replaced, string replacement, string? backup)
    {
        if (backup is not null)
        {
            File.Copy(replaced, backup, overwrite: true);
        }

        File.Move(replacement, replaced, overwrite: true);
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
            case { LinkTarget: { } target }:
                NewEntries.CreateLink(to, target, item is DirectoryInfo);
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
