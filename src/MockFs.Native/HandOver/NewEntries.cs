using System.ComponentModel;
using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Native;

/// <summary>
/// Makes the real entries of a hand-over. Each call fails if the name is taken, even by a link.
/// Call it inside <see cref="OwnWork"/>.
/// </summary>
internal static class NewEntries
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static FileStream CreateFile(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Read,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = Private;
        }

        return new(path, options);
    }

    public static void CreateFolder(string path) =>
        Require(
            OperatingSystem.IsWindows()
                ? Windows.Native.CreateDirectoryW(Long(path), 0) != 0
                : Unix.Native.MkDir(path, Private | UnixFileMode.UserExecute) == 0
        );

    public static void CreateHardLink(string path, string existing) =>
        Require(
            OperatingSystem.IsWindows()
                ? Windows.Native.CreateHardLinkW(Long(path), Long(existing), 0) != 0
                : Unix.Native.Link(existing, path) == 0
        );

    public static void CreateLink(string path, LinkNode link)
    {
        if (link.IsDirectoryLink)
        {
            Directory.CreateSymbolicLink(path, link.Target);
        }
        else
        {
            File.CreateSymbolicLink(path, link.Target);
        }
    }

    /// <summary>Gives an entry that has just been made its times, and its mode or attributes.</summary>
    public static void SetMetadata(string path, Node node)
    {
        var metadata = node.Metadata;
        FileSystemInfo info = node is DirectoryNode or LinkNode { IsDirectoryLink: true }
            ? new DirectoryInfo(path)
            : new FileInfo(path);
        info.LastAccessTimeUtc = new(metadata.AccessTime, DateTimeKind.Utc);
        info.LastWriteTimeUtc = new(metadata.WriteTime, DateTimeKind.Utc);
        if (node is LinkNode)
        {
            return;
        }

        if (OperatingSystem.IsWindows())
        {
            info.CreationTimeUtc = new(metadata.CreationTime, DateTimeKind.Utc);
            info.Attributes = node.Info.Attributes;
        }
        else
        {
            // A test must not put a set-user program on the disk.
            info.UnixFileMode =
                node is FileNode ? metadata.Mode & Metadata.DirectoryMode : metadata.Mode;
        }
    }

    private static string Long(string path) => Windows.MockPath.WithPrefix(@"\\?\", path);

    private static void Require(bool isMade)
    {
        if (!isMade)
        {
            throw new IOException(new Win32Exception(Marshal.GetLastSystemError()).Message);
        }
    }
}
