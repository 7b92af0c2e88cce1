using System.IO.Enumeration;
using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Listing directories, by handle and by pattern. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class ListCalls
{
    private const int NoMoreFiles = unchecked((int)0x8000_0006);

    /// <summary>The pattern is only a hint: .NET matches every name itself.</summary>
    public static int? NtQueryDirectoryFile(
        nint handle,
        nint signal,
        nint callback,
        nint context,
        nint status,
        byte* buffer,
        int size,
        int informationClass,
        byte single,
        nint pattern,
        byte restart
    )
    {
        if (RealHandles.Find(handle) is { IsListing: false, Owner: null } real)
        {
            real.Overlay.BeforeListing(real);
        }

        if (FileHandle.Find(handle) is not { } directory)
        {
            return null;
        }

        if (directory.Volume.HasLost(directory.File.Node))
        {
            return LastError.ToStatus(LastError.ToWin32(Error.DeviceFailure));
        }

        if (directory.Listing is null)
        {
            var error = List(directory, out var entries);
            if (error != Error.None)
            {
                return LastError.ToStatus(
                    error == Error.NotDirectory
                        ? Win32Error.InvalidParameter
                        : LastError.ToWin32(error)
                );
            }

            directory.Listing = WithDots(directory.Volume, directory.File.Entry, entries);
        }

        return TryFill(buffer, size, directory.Listing) ? 0 : NoMoreFiles;
    }

    public static nint? FindFirstFileExW(
        ref char* name,
        int level,
        FindData* data,
        int search,
        nint filter,
        int flags
    )
    {
        var hasWildcard = HasWildcard(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name));
        using var path = new MockPath(
            ref name,
            Intent.Read,
            hasWildcard ? Reach.Pattern : Reach.LinkItself
        );
        if (path.Owner is not { } mount)
        {
            return null;
        }

        var error = Search(mount, path.Text, out var found);
        if (error != Error.None)
        {
            return LastError.Return(Native.InvalidHandle, LastError.ToWin32(error));
        }

        return Next(found, data)
            ? LastError.Return(Handles.Add(found), Win32Error.Success)
            : LastError.Return(Native.InvalidHandle, Win32Error.FileNotFound);
    }

    public static int? FindNextFileW(nint handle, FindData* data) =>
        Handles.Find(handle) is Queue<(string, NodeInfo)> found
            ? LastError.Result(Next(found, data) ? Win32Error.Success : Win32Error.NoMoreFiles)
            : null;

    public static int? FindClose(nint handle) => Handles.Remove(handle) is null ? null : 1;

    /// <summary>Moves as many entries as fit from a listing into the buffer. False if that is none.</summary>
    private static bool TryFill(byte* buffer, int size, Queue<(string Name, NodeInfo Info)> listing)
    {
        DirectoryInformation* last = null;
        var offset = 0;
        while (listing.TryPeek(out var next) && offset + RecordSize(next.Name) <= size)
        {
            var (name, info) = listing.Dequeue();
            var data = Attributes.DataOf(info);
            last = (DirectoryInformation*)(buffer + offset);
            *last = new(
                Next: RecordSize(name),
                Index: 0,
                data.CreationTime,
                data.AccessTime,
                data.WriteTime,
                ChangeTime: Attributes.ToFileTime(info.Metadata.ChangeTime),
                info.Length,
                Allocated: info.Length,
                data.Attributes,
                NameBytes: name.Length * sizeof(char),
                Attributes.ReparseTagOf(info)
            );
            name.CopyTo(new Span<char>(last + 1, name.Length));
            offset += last->Next;
        }

        if (last is null)
        {
            return false;
        }

        *last = *last with { Next = 0 };
        return true;
    }

    /// <summary>Each record starts at a multiple of eight bytes.</summary>
    private static int RecordSize(string name) =>
        (sizeof(DirectoryInformation) + (name.Length * sizeof(char)) + 7) & ~7;

    private static (string Name, NodeInfo Info) Describe(Entry entry) =>
        (entry.Name, entry.Node.Info);

    private static bool HasWildcard(ReadOnlySpan<char> path) =>
        Path.GetFileName(path).ContainsAny('*', '?');

    private static Error List(FileHandle directory, out (string Name, NodeInfo Info)[] entries)
    {
        if (
            directory is not { Mount.Overlay: { } overlay, File.Node: DirectoryNode { Links: > 0 } }
        )
        {
            return directory.Volume.List(directory.File, Describe, out entries);
        }

        entries = overlay.List(directory.File.Path, onlyNames: false) ?? [];
        return Error.None;
    }

    private static Error Search(
        Mount mount,
        ReadOnlySpan<char> path,
        out Queue<(string Name, NodeInfo Info)> found
    )
    {
        var pattern = Path.GetFileName(path).ToString();
        var volume = mount.Volume;
        found = new();
        if (!HasWildcard(path))
        {
            var result = volume.Stat(path, Follow.Never, out var info);
            found.Enqueue((pattern, info));

            // The search opens the directory, which is another error if that is a file.
            return
                result == Error.ParentNotDirectory
                && volume.KindAt(Path.GetDirectoryName(path)) == EntryKind.File
                ? Error.NotDirectory
                : result;
        }

        var folder = Path.GetDirectoryName(path);
        var error = volume.OpenListing(folder, out var directory);
        if (error != Error.None)
        {
            return error == Error.NotFound ? Error.ParentNotFound : error;
        }

        var entries = mount.Overlay is { } overlay
            ? overlay.List(folder.ToString(), onlyNames: false)
            : volume.ReadListing(directory, Describe);
        var expression = FileSystemName.TranslateWin32Expression(pattern);
        found = new(
            WithDots(volume, directory.Entry, entries ?? [])
                .Where(entry =>
                    FileSystemName.MatchesWin32Expression(
                        expression,
                        entry.Name,
                        !volume.CaseSensitive
                    )
                )
        );
        return Error.None;
    }

    /// <summary>Every directory but a root lists itself and its parent.</summary>
    private static Queue<(string Name, NodeInfo Info)> WithDots(
        Volume volume,
        Entry directory,
        (string, NodeInfo)[] entries
    )
    {
        lock (volume.Gate)
        {
            return new(
                directory.Parent is { } parent
                    ? [(".", directory.Node.Info), ("..", parent.Info), .. entries]
                    : entries
            );
        }
    }

    private static bool Next(Queue<(string Name, NodeInfo Info)> found, FindData* data)
    {
        if (!found.TryDequeue(out var entry))
        {
            return false;
        }

        *data = new FindData
        {
            Data = Attributes.DataOf(entry.Info),
            ReparseTag = Attributes.ReparseTagOf(entry.Info),
        };
        MockPath.Write(entry.Name, data->Name, FindData.NameLength);
        return true;
    }
}
