using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Making, removing and watching directories, and the current one. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class DirectoryCalls
{
    public static int? CreateDirectoryW(ref char* name, SecurityAttributes* security)
    {
        using var path = new MockPath(ref name, Intent.MakeDirectory);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var descriptor = SecurityCalls.DescriptorIn(security);
        var error = volume.CreateDirectory(path.Text, Metadata.DirectoryMode);
        if (error == Error.None && descriptor is not null)
        {
            error = volume.SetMetadata(
                path.Text,
                Follow.Never,
                new() { AccessControl = descriptor }
            );
        }

        return LastError.Result(error);
    }

    public static int? RemoveDirectoryW(ref char* name)
    {
        using var path = new MockPath(ref name, Intent.Remove, Reach.Emptiness);
        return path.Volume is { } volume
            ? LastError.Result(volume.RemoveDirectory(path.Text))
            : null;
    }

    public static int? SetCurrentDirectoryW(ref char* name)
    {
        using var path = new MockPath(ref name, Intent.Read, Reach.Held);
        return Router.Active is { } mount
            ? LastError.Result(mount.ChangeDirectory(path.Text))
            : null;
    }

    public static int? GetCurrentDirectoryW(int size, char* buffer) =>
        Router.Active is { } mount ? MockPath.Write(mount.BasePath, buffer, size) : null;

    /// <summary>Windows knows only the real current directory, so a relative path is joined to the mock's first.</summary>
    public static uint? GetFullPathNameW(char* name, uint size, char* buffer, nint filePart)
    {
        var path = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name);
        if (
            path.IsEmpty
            || Path.IsPathFullyQualified(path)
            || Router.Active is not { } mount
            || IsConsole(path)
        )
        {
            return null;
        }

        return Native.GetFullPathNameW(JoinTo(mount.BasePath, path), size, buffer, filePart);
    }

    public static int? ReadDirectoryChangesW(
        nint handle,
        byte* buffer,
        int size,
        int subtree,
        NotifyFilters filters,
        nint count,
        IoRequest* request,
        nint callback
    )
    {
        if (FileHandle.Find(handle) is not { } directory)
        {
            return null;
        }

        if (directory.File.Node is not DirectoryNode)
        {
            return LastError.Result(Win32Error.InvalidParameter);
        }

        directory.Watch ??= new DirectoryWatch(directory, subtree != 0, filters);
        directory.Watch.Request(buffer, size, request);
        return LastError.Result(Win32Error.Success);
    }

    /// <summary>These names are devices only when they stand alone.</summary>
    private static bool IsConsole(ReadOnlySpan<char> path) =>
        path.Length <= 7 && path.ToString().ToUpperInvariant() is "CON" or "CONIN$" or "CONOUT$";

    /// <summary>Makes a full path of <c>\a</c>, <c>C:a</c> or <c>a</c>.</summary>
    private static string JoinTo(string current, ReadOnlySpan<char> path)
    {
        if (path is ['\\' or '/', .. var belowRoot])
        {
            return Path.Join(
                Path.GetPathRoot(current.AsSpan()),
                belowRoot.IsEmpty ? @"\" : belowRoot
            );
        }

        if (path is [_, ':', .. var rest])
        {
            var drive = path[..2];
            var isCurrentDrive = current
                .AsSpan()
                .StartsWith(drive, StringComparison.OrdinalIgnoreCase);
            return isCurrentDrive ? Path.Join(current, rest) : $@"{drive}\{rest}";
        }

        return Path.Join(current, path);
    }
}
