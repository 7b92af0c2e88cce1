using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>Making, reading, moving and removing names. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class NameCalls
{
    public static int? Unlink(byte* name)
    {
        var path = new MockPath(name, Intent.Remove, stackalloc char[MockPath.BufferSize]);
        return path.Volume is { } volume ? Errno.Result(volume.Unlink(path.Text)) : null;
    }

    public static int? Rename(byte* oldName, byte* newName)
    {
        var from = new MockPath(oldName, Intent.Change, stackalloc char[MockPath.BufferSize]);
        var to = new MockPath(newName, Intent.Change, stackalloc char[MockPath.BufferSize]);
        if (from.Volume != to.Volume)
        {
            if (!Path.Exists(from.Text.ToString()))
            {
                return Errno.Fail(Pal.ENOENT);
            }

            Border.Move(from.Text.ToString(), to.Text.ToString(), replace: true);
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

    public static int? Link(byte* existingName, byte* newName)
    {
        var existing = new MockPath(
            existingName,
            Intent.Change,
            stackalloc char[MockPath.BufferSize]
        );
        var link = new MockPath(newName, Intent.Change, stackalloc char[MockPath.BufferSize]);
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

    public static int? SymLink(byte* target, byte* name)
    {
        var path = new MockPath(
            name,
            Intent.Change,
            stackalloc char[MockPath.BufferSize],
            mayBeRelative: true
        );
        if (path.Volume is not { } volume)
        {
            // .NET gives this call a relative path, and the disk would make the link in the real current directory.
            return path.Mount is { } mount && *name != '/'
                ? Native.SymLink(target, mount.GetFullPath(path.Text.ToString()))
                : null;
        }

        return Errno.Result(
            volume.CreateSymlink(path.Text, Marshal.PtrToStringUTF8((nint)target)!)
        );
    }

    public static int? ReadLink(byte* name, byte* buffer, int size)
    {
        var path = new MockPath(name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        if (path.Volume is not { } volume)
        {
            // Here too .NET gives a relative path, and the disk does not know the mock's current directory.
            return path.Mount is { } mount && *name != '/'
                ? Native.ReadLink(mount.GetFullPath(path.Text.ToString()), buffer, size)
                : null;
        }

        if (volume.ReadLink(path.Text, out var target) is var error and not Error.None)
        {
            return Errno.Result(error);
        }

        var bytes = Encoding.UTF8.GetBytes(target);
        size = Math.Min(size, bytes.Length);
        Marshal.Copy(bytes, 0, (nint)buffer, size);
        return size;
    }

    public static nint? RealPath(byte* name)
    {
        var path = new MockPath(name, Intent.Read, stackalloc char[MockPath.BufferSize]);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        Error error;
        lock (volume.Gate)
        {
            if ((error = volume.Find(path.Text, Follow.Always, out var entry)) == Error.None)
            {
                return Marshal.StringToCoTaskMemUTF8(entry.GetPath());
            }
        }

        return Errno.Null(error);
    }
}
