using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Making, reading, moving and removing names. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class NameCalls
{
    public static int? Unlink(ref byte* name)
    {
        using var path = new MockPath(
            ref name,
            Intent.Remove,
            stackalloc char[MockPath.BufferSize]
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        WindowsErrors.ThrowIfDriveIsMissing(volume, path.Text);
        return Errno.Result(volume.Unlink(path.Text));
    }

    public static int? Rename(ref byte* oldName, ref byte* newName)
    {
        using var joined = MockPath.Join(oldName, newName);
        using var from = new MockPath(
            ref oldName,
            Intent.Change,
            stackalloc char[MockPath.BufferSize],
            Reach.Tree
        );
        using var to = new MockPath(
            ref newName,
            Intent.Change,
            stackalloc char[MockPath.BufferSize],
            Reach.Emptiness
        );
        if (from.Volume != to.Volume)
        {
            if (FindRenameError(from.Text.ToString(), to.Text.ToString()) is { } refused)
            {
                return Errno.Fail(refused);
            }

            Crossing.Move(
                from.Text.ToString(),
                from.Owner,
                to.Text.ToString(),
                to.Owner,
                replace: true
            );
            return 0;
        }

        if (from.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.Rename(from.Text, to.Text);
        RefusedMove.AfterRename(error);
        WindowsErrors.AfterRename(volume, error, from.Text);
        return Errno.Result(error);
    }

    public static int? Link(ref byte* existingName, ref byte* newName)
    {
        using var joined = MockPath.Join(existingName, newName);
        using var existing = new MockPath(
            ref existingName,
            Intent.Change,
            stackalloc char[MockPath.BufferSize]
        );
        using var link = new MockPath(
            ref newName,
            Intent.Change,
            stackalloc char[MockPath.BufferSize]
        );
        if (existing.Volume != link.Volume)
        {
            return Errno.Fail(Pal.EXDEV);
        }

        if (link.Volume is not { } volume)
        {
            return null;
        }

        var error = RefusedMove.AtLink(volume) ?? volume.Link(existing.Text, link.Text);
        WindowsErrors.AfterLink(volume, error);
        return Errno.Result(error);
    }

    public static int? SymLink(ref byte* target, ref byte* name)
    {
        using var path = new MockPath(
            ref name,
            Intent.Change,
            stackalloc char[MockPath.BufferSize]
        );
        if (path.Volume is not { } volume)
        {
            if (path.Mount?.Volume.Syntax is WindowsSyntax syntax)
            {
                var onHost = syntax.SpellForHost(MockPath.Decode(target, default).ToString());
                target = (byte*)PathBuffers.Hold(onHost, Encoding.UTF8);
            }

            return null;
        }

        return Errno.Result(
            volume.CreateSymlink(path.Text, Marshal.PtrToStringUTF8((nint)target)!)
        );
    }

    public static int? ReadLink(ref byte* name, byte* buffer, int size)
    {
        using var path = new MockPath(
            ref name,
            Intent.Read,
            stackalloc char[MockPath.BufferSize],
            Reach.LinkItself
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.ReadLink(path.Text, out var target);
        if (error != Error.None)
        {
            return Errno.Result(error);
        }

        var bytes = Encoding.UTF8.GetBytes(target);
        size = Math.Min(size, bytes.Length);
        Marshal.Copy(bytes, 0, (nint)buffer, size);
        return size;
    }

    public static nint? RealPath(ref byte* name)
    {
        using var path = new MockPath(ref name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        Error error;
        lock (volume.Gate)
        {
            error = volume.Find(path.Text, Follow.Always, out var entry);
            if (error == Error.None)
            {
                return Marshal.StringToCoTaskMemUTF8(entry.GetPath());
            }
        }

        return Errno.Null(error);
    }

    /// <summary>What <c>rename</c> would say of two paths if they had one owner.</summary>
    private static Pal? FindRenameError(string from, string to)
    {
        if ((FindErrorOnWay(from) ?? FindErrorOnWay(to)) is { } error)
        {
            return error;
        }

        if (!Path.Exists(from))
        {
            return Pal.ENOENT;
        }

        return IsDirectoryItself(to) && !IsDirectoryItself(from) ? Pal.EISDIR : null;

        static bool IsDirectoryItself(string path) =>
            new DirectoryInfo(path) is { Exists: true, LinkTarget: null };
    }

    private static Pal? FindErrorOnWay(string path)
    {
        var folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path));
        if (folder is null or "" || Directory.Exists(folder))
        {
            return null;
        }

        var isFile = new FileInfo(folder) is { Exists: true, LinkTarget: null };
        return isFile ? Pal.ENOTDIR : FindErrorOnWay(folder) ?? Pal.ENOENT;
    }
}
