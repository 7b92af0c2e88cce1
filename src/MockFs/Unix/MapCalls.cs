using MockFs.Maps;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Memory-mapped views. See <see cref="UnixEdge"/>.</summary>
internal static class MapCalls
{
    private static readonly AddressSpace Memory = new();

    public static nint? MMap(
        nint address,
        long length,
        Protection protection,
        MapFlags flags,
        ref nint fd,
        long offset
    )
    {
        using var use = new HandleUse(ref fd);
        use.Moved?.WasMapped = true;

        if (Handles.Find(fd) is not OpenFile file)
        {
            if (RealHandles.Find(fd) is not { } real)
            {
                return null;
            }

            var view = Native.MMap(address, (ulong)length, protection, flags, fd, offset);
            if (view != 0)
            {
                real.Overlay.TrackView(view, fd);
            }

            return view;
        }

        var isPrivate = (flags & MapFlags.Private) != 0;
        var isWritable = !isPrivate && (protection & Protection.Write) != 0;
        var needed = isWritable ? Access.Read | Access.Write : Access.Read;
        return (file.Access & needed) != needed
            ? Errno.Null(Pal.EACCES)
            : Views.Map(Memory, file, offset, length, isPrivate, isWritable);
    }

    public static int? MUnmap(nint address, long length)
    {
        SuiteDisk.Mount?.Overlay!.ForgetView(address);
        return Views.Unmap(address) ? 0 : null;
    }

    public static int? MSync(nint address, long length, int flags) =>
        Views.Flush(address, length) is { } result ? Errno.Result(result) : null;

    public static int? MAdvise(nint address, long length, int advice) =>
        Views.Owns(address) ? 0 : null;

    private sealed class AddressSpace : IAddressSpace
    {
        public nint Reserve(long length) =>
            Native.MMap(
                0,
                (ulong)length,
                Protection.None,
                MapFlags.Private | MapFlags.Anonymous,
                -1,
                0
            );

        public bool Commit(nint address, long length) =>
            Native.MProtect(address, (nuint)length, Protection.Read | Protection.Write) == 0;

        public void Release(nint address, long length) => _ = Native.MUnmap(address, (ulong)length);
    }
}
