using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using MockFs.Storage;

namespace MockFs.UnixApi;

/// <summary>
/// Lists a real directory's names and kinds on Linux. System.IO would need a further call for each
/// entry to tell a file from a pipe.
/// </summary>
internal static unsafe partial class RealNames
{
    // Offsets in struct dirent, which are the same in glibc and musl on 64 bits.
    private const int TypeOffset = 18;
    private const int NameOffset = 19;

    private enum DirentType : byte
    {
        Unknown = 0,
        Directory = 4,
        File = 8,
        Symlink = 10,
    }

    /// <summary>The files, directories and links, in ordinal order. Null if anything is amiss, which is then System.IO's to report.</summary>
    /// <param name="path">The directory.</param>
    /// <param name="othersAsFiles">Whether devices, pipes and sockets are listed as files, or left out.</param>
    public static ListedName[]? Read(string path, bool othersAsFiles = false)
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
        {
            return null;
        }

        nint directory;
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        {
            directory = Native.OpenDir(name);
        }

        if (directory == 0)
        {
            return null;
        }

        try
        {
            // The runtime has precompiled code to sort strings. Code to sort pairs would start out unoptimised.
            var names = new List<string>();
            var notFiles = new Dictionary<string, EntryKind>();
            for (var entry = ReadDir(directory); entry is not null; entry = ReadDir(directory))
            {
                var type = (DirentType)entry[TypeOffset];
                var name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + NameOffset);
                if (type == DirentType.Unknown || !Utf8.IsValid(name))
                {
                    return null;
                }

                var listedAs = KindOf(type) ?? (othersAsFiles ? EntryKind.File : null);
                if (listedAs is { } kind && name is not ([(byte)'.'] or [(byte)'.', (byte)'.']))
                {
                    var text = Encoding.UTF8.GetString(name);
                    names.Add(text);
                    if (kind != EntryKind.File)
                    {
                        notFiles[text] = kind;
                    }
                }
            }

            return Marshal.GetLastPInvokeError() != 0 ? null : InOrder(names, notFiles);
        }
        finally
        {
            _ = CloseDir(directory);
        }
    }

    private static ListedName[] InOrder(List<string> names, Dictionary<string, EntryKind> notFiles)
    {
        names.Sort(StringComparer.Ordinal);
        var listed = new ListedName[names.Count];
        for (var index = 0; index < listed.Length; index++)
        {
            var name = names[index];
            listed[index] = new(
                name,
                notFiles.TryGetValue(name, out var kind) ? kind : EntryKind.File
            );
        }

        return listed;
    }

    private static EntryKind? KindOf(DirentType type) =>
        type switch
        {
            DirentType.Directory => EntryKind.Directory,
            DirentType.File => EntryKind.File,
            DirentType.Symlink => EntryKind.Symlink,
            _ => null,
        };

    [LibraryImport("libc", EntryPoint = "readdir", SetLastError = true)]
    private static partial byte* ReadDir(nint directory);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseDir(nint directory);
}
