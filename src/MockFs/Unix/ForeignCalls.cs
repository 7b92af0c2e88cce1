using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Calls that would take a mock's file to something other than a file system. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class ForeignCalls
{
    private const byte LocalFamily = 1;

    /// <summary>Sends one piece; .NET calls again for the rest.</summary>
    public static Pal? SendFile(nint socket, ref nint fd, long offset, long count, long* sent)
    {
        using var use = new HandleUse(ref fd);

        if (Handles.Find(fd) is not OpenFile file)
        {
            return null;
        }

        *sent = 0;
        if (!Handles.MayRead(file))
        {
            return Pal.EIO;
        }

        var piece = new byte[Math.Min(count, 64 * 1024)];
        var error = file.Volume.Read(file, offset, piece, out var length);
        if (error != Error.None || length == 0)
        {
            return Errno.ToPal(error);
        }

        fixed (byte* bytes = piece)
        {
            var result = Native.Send(socket, bytes, length, 0, out length);
            *sent = length;
            return result;
        }
    }

    /// <summary>The system makes a file for a Unix socket, on the disk, and .NET deletes it through System.IO.</summary>
    public static Pal Bind(nint socket, int protocol, byte* address, int length)
    {
        // Two bytes give the family, and the path follows. One that starts with a zero names no
        // file.
        var isLocal = length > 2 && address[OperatingSystem.IsMacOS() ? 1 : 0] == LocalFamily;
        if (!isLocal || address[2] == 0)
        {
            return Native.Bind(socket, protocol, address, length);
        }

        var path = System.Text.Encoding.UTF8.GetString(address + 2, length - 2).Split('\0')[0];
        var mount = Router.Active;
        using var making = mount?.HandOver?.LetMake(mount.GetFullPath(path), "a Unix socket");
        var result = Native.Bind(socket, protocol, address, length);
        if (result == Pal.Success)
        {
            SystemPlaces.AddSocket(RealDisk.GetFullPath(path));
        }

        return result;
    }

    public static int? MkFifo(ref byte* name, uint mode) =>
        Refuse(ref name, "a mock holds no named pipes.");

    public static int? MkNod(ref byte* name, uint mode, uint major, uint minor) =>
        Refuse(ref name, "a mock holds no devices.");

    private static int? Refuse(ref byte* name, string reason)
    {
        using var path = new MockPath(
            ref name,
            Intent.Change,
            stackalloc char[MockPath.BufferSize]
        );
        return path.Volume is null ? null : throw Mount.CannotServe(path.Text, reason);
    }
}
