using System.Runtime.InteropServices;
using MockFs.Maps;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Memory-mapped files. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class MapCalls
{
    private static readonly AddressSpace Memory = new();

    // Views of one file share addresses, so an address does not tell a view's size. .NET asks right after it maps one.
    [ThreadStatic]
    private static long lastViewLength;

    public static nint? CreateFileMappingW(
        ref nint handle,
        nint security,
        PageProtection protection,
        int lengthHigh,
        uint lengthLow,
        char* name
    )
    {
        using var use = new HandleUse(ref handle);
        use.Moved?.WasMapped = true;

        var file = FileHandle.Find(handle);
        var text = name is null ? null : new string(name);
        if (
            text is not null
            && (file?.Volume ?? Router.Active?.Volume) is { } volume
            && Section.Open(volume, text) is { } existing
        )
        {
            return LastError.Return(Handles.Add(existing), Win32Error.AlreadyExists);
        }

        if (file is null)
        {
            if (RealHandles.Find(handle) is not { } real)
            {
                return null;
            }

            var mapping = Native.CreateFileMappingW(
                handle,
                security,
                protection,
                lengthHigh,
                lengthLow,
                name
            );
            return Track(real.Overlay, mapping, handle);
        }

        var isWritable =
            (protection & (PageProtection.ReadWrite | PageProtection.ExecuteReadWrite)) != 0;
        var current = file.Volume.Stat(file.File).Length;
        var wanted = ((long)lengthHigh << 32) | lengthLow;
        var error = PrepareToMap(file, isWritable, current, wanted);
        if (error != Win32Error.Success)
        {
            return LastError.Return<nint>(0, error);
        }

        var retained = file.Volume.Retain(file.File, isWritable ? Access.Write : Access.None);
        var section = new Section(retained, wanted == 0 ? current : wanted, isWritable, text);
        section.Publish();
        return LastError.Return(Handles.Add(section), Win32Error.Success);
    }

    public static nint? OpenFileMappingW(int access, int inherit, char* name) =>
        Router.Active is { } mount && Section.Open(mount.Volume, new string(name)) is { } section
            ? LastError.Return(Handles.Add(section), Win32Error.Success)
            : null;

    public static nint? MapViewOfFile(
        nint handle,
        ViewAccess access,
        int offsetHigh,
        uint offsetLow,
        nint size
    )
    {
        if (Handles.Find(handle) is not Section section)
        {
            return SuiteDisk.Mount?.Overlay is { } overlay && overlay.IsView(handle)
                ? Track(
                    overlay,
                    Native.MapViewOfFile(handle, access, offsetHigh, offsetLow, size),
                    handle
                )
                : null;
        }

        var offset = ((long)offsetHigh << 32) | offsetLow;
        var length = size == 0 ? section.Length - offset : size;
        if (
            length <= 0
            || offset + length > section.Length
            || ((access & ViewAccess.Write) != 0 && !section.IsWritable)
        )
        {
            return LastError.Return<nint>(0, Win32Error.AccessDenied);
        }

        var pageSize = Environment.SystemPageSize;
        lastViewLength = (length + pageSize - 1) / pageSize * pageSize;
        return Views.Map(
            Memory,
            section.File,
            offset,
            length,
            isPrivate: access == ViewAccess.Copy,
            isWritable: (access & ViewAccess.Write) != 0
        );
    }

    public static nint? VirtualQuery(nint address, MemoryInformation* information, nint size)
    {
        if (!Views.Owns(address))
        {
            return null;
        }

        *information = new(
            address,
            address,
            PageProtection.ReadWrite,
            (nint)lastViewLength,
            MemoryState.Commit,
            PageProtection.ReadWrite,
            0
        );
        return sizeof(MemoryInformation);
    }

    public static int? FlushViewOfFile(nint address, nint size) =>
        Views.Flush(address, size) is { } result ? LastError.Result(result) : null;

    public static int? UnmapViewOfFile(nint address)
    {
        SuiteDisk.Mount?.Overlay!.ForgetView(address);
        return Views.Unmap(address) ? 1 : null;
    }

    /// <summary>Checks the handle's access, and grows the file from its current length to the wanted one.</summary>
    private static Win32Error PrepareToMap(
        FileHandle file,
        bool isWritable,
        long current,
        long wanted
    )
    {
        var needed = isWritable ? Access.Read | Access.Write : Access.Read;
        if ((file.File.Access & needed) != needed)
        {
            return Win32Error.AccessDenied;
        }

        if (current == 0 && wanted == 0)
        {
            return Win32Error.FileInvalid;
        }

        if (wanted <= current)
        {
            return Win32Error.Success;
        }

        return isWritable
            ? LastError.ToWin32(file.Volume.SetLength(file.File, wanted))
            : Win32Error.AccessDenied;
    }

    /// <summary>
    /// Tells the overlay of a real mapping or view, and keeps the last error of the call that made
    /// it.
    /// </summary>
    private static nint Track(IOverlay overlay, nint view, nint source)
    {
        var error = (Win32Error)Marshal.GetLastSystemError();
        if (view != 0)
        {
            overlay.TrackView(view, source);
        }

        return LastError.Return(view, error);
    }

    private sealed class AddressSpace : IAddressSpace
    {
        public nint Reserve(long length) =>
            Native.VirtualAlloc(0, (nuint)length, MemoryState.Reserve, PageProtection.NoAccess);

        public bool Commit(nint address, long length) =>
            Native.VirtualAlloc(
                address,
                (nuint)length,
                MemoryState.Commit,
                PageProtection.ReadWrite
            ) != 0;

        public void Release(nint address, long length) =>
            _ = Native.VirtualFree(address, 0, MemoryState.Release);
    }
}
