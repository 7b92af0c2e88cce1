using System.ComponentModel;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using MockFs.Storage;

namespace MockFs.OnDisk;

/// <summary>Makes single real entries. Each call fails if the name is taken, even by a link.</summary>
internal static class NewEntries
{
    public const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static SafeFileHandle CreateFile(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        }

        // File.OpenHandle takes no mode.
        const UnixApi.OpenFlags Flags =
            UnixApi.OpenFlags.WriteOnly
            | UnixApi.OpenFlags.Create
            | UnixApi.OpenFlags.Exclusive
            | UnixApi.OpenFlags.CloseOnExec;
        var fd = UnixApi.Native.Open(path, Flags, (int)Private);
        Require(fd >= 0, path);
        return new(fd, ownsHandle: true);
    }

    public static void CreateFolder(string path) =>
        Require(
            OperatingSystem.IsWindows()
                ? WindowsApi.Native.CreateDirectoryW(Long(path), 0) != 0
                : UnixApi.Native.MkDir(path, Private | UnixFileMode.UserExecute) == 0,
            path
        );

    public static void CreateHardLink(string path, string existing) =>
        Require(
            OperatingSystem.IsWindows()
                ? WindowsApi.Native.CreateHardLinkW(Long(path), Long(existing), 0) != 0
                : UnixApi.Native.Link(existing, path) == 0,
            path
        );

    public static void CreateLink(string path, string target, bool isDirectoryLink)
    {
        if (isDirectoryLink)
        {
            Directory.CreateSymbolicLink(path, target);
        }
        else
        {
            File.CreateSymbolicLink(path, target);
        }
    }

    /// <summary>Fills an empty real file. Holes stay holes.</summary>
    public static void Fill(SafeFileHandle file, Content content)
    {
        foreach (var (offset, bytes) in content.ReadData())
        {
            RandomAccess.Write(file, bytes.Span, offset);
        }

        RandomAccess.SetLength(file, content.Length);
    }

    /// <summary>Gives an entry that has just been made its times, and its mode or attributes.</summary>
    public static void SetMetadata(string path, NodeInfo node)
    {
        var metadata = node.Metadata;
        FileSystemInfo info =
            node.Kind == EntryKind.Directory || node.IsDirectoryLink
                ? new DirectoryInfo(path)
                : new FileInfo(path);
        info.LastAccessTimeUtc = new(metadata.AccessTime, DateTimeKind.Utc);
        info.LastWriteTimeUtc = new(metadata.WriteTime, DateTimeKind.Utc);
        if (node.Kind == EntryKind.Symlink)
        {
            return;
        }

        if (OperatingSystem.IsWindows())
        {
            info.CreationTimeUtc = new(metadata.CreationTime, DateTimeKind.Utc);
            info.Attributes = node.Attributes;
        }
        else
        {
            // A test must not put a set-user program on the disk.
            info.UnixFileMode =
                node.Kind == EntryKind.File
                    ? metadata.Mode & Metadata.DirectoryMode
                    : metadata.Mode;
        }
    }

    /// <summary>Throws the system's last error, unless a native call on a path has succeeded.</summary>
    public static void Require(bool hasSucceeded, string path)
    {
        if (hasSucceeded)
        {
            return;
        }

        var error = new Win32Exception(Marshal.GetLastSystemError());
        var message = $"{error.Message.TrimEnd('.')}: '{path}'.";
        var isDenied = OperatingSystem.IsWindows()
            ? error.NativeErrorCode == (int)WindowsApi.Win32Error.AccessDenied
            : error.NativeErrorCode == UnixApi.Native.ToPlatformError(UnixApi.Pal.EACCES);
        throw isDenied
            ? new UnauthorizedAccessException(message)
            : new IOException(message, error.NativeErrorCode);
    }

    private static string Long(string path) => WindowsApi.Native.LongPath(path);
}
