using System.ComponentModel;
using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>
/// Writes to memory that the system protects: the code of the <see cref="Thunks"/>, and a library's
/// table of imports.
/// </summary>
internal static unsafe partial class Pages
{
    private const UnixApi.Protection UnixExecute = (UnixApi.Protection)4;
    private const WindowsApi.PageProtection WindowsExecuteRead = (WindowsApi.PageProtection)0x20;

    /// <summary>Returns the address of a copy that can be run, and can no longer be written.</summary>
    public static nint MakeCode(byte[] code)
    {
        var length = (nuint)code.Length;
        var start = OperatingSystem.IsWindows()
            ? WindowsApi.Native.VirtualAlloc(
                0,
                length,
                WindowsApi.MemoryState.Reserve | WindowsApi.MemoryState.Commit,
                WindowsApi.PageProtection.ReadWrite
            )
            : UnixApi.Native.MMap(
                0,
                length,
                UnixApi.Protection.Read | UnixApi.Protection.Write,
                UnixApi.MapFlags.Private | UnixApi.MapFlags.Anonymous,
                -1,
                0
            );
        Require(start != 0);
        Marshal.Copy(code, 0, start, code.Length);
        if (OperatingSystem.IsWindows())
        {
            Require(VirtualProtect(start, length, WindowsExecuteRead, out _) != 0);
            Require(FlushInstructionCache(process: -1, start, length) != 0);
        }
        else
        {
            Require(
                UnixApi.Native.MProtect(start, length, UnixApi.Protection.Read | UnixExecute) == 0
            );
        }

        return start;
    }

    /// <param name="slot">An entry of a library's table of imports.</param>
    /// <param name="address">What it is to hold.</param>
    /// <param name="isReadOnly">Whether its page is. Windows can tell that by itself.</param>
    public static void Write(nint* slot, nint address, bool isReadOnly)
    {
        var size = (nuint)Environment.SystemPageSize;
        var page = (nint)((nuint)slot / size * size);
        if (OperatingSystem.IsWindows())
        {
            // An old linker may have put the table beside the code, which other threads are running.
            Require(
                VirtualProtect(
                    page,
                    size,
                    WindowsApi.PageProtection.ExecuteReadWrite,
                    out var before
                ) != 0
            );
            Volatile.Write(ref *slot, address);
            Require(VirtualProtect(page, size, before, out _) != 0);
            return;
        }

        if (!isReadOnly)
        {
            Volatile.Write(ref *slot, address);
            return;
        }

        Require(
            UnixApi.Native.MProtect(page, size, UnixApi.Protection.Read | UnixApi.Protection.Write)
                == 0
        );
        Volatile.Write(ref *slot, address);
        Require(UnixApi.Native.MProtect(page, size, UnixApi.Protection.Read) == 0);
    }

    private static void Require(bool hasSucceeded)
    {
        if (!hasSucceeded)
        {
            throw new Win32Exception(Marshal.GetLastSystemError());
        }
    }

    [LibraryImport("kernel32.dll")]
    private static partial int VirtualProtect(
        nint address,
        nuint size,
        WindowsApi.PageProtection wanted,
        out WindowsApi.PageProtection before
    );

    [LibraryImport("kernel32.dll")]
    private static partial int FlushInstructionCache(nint process, nint address, nuint size);
}
