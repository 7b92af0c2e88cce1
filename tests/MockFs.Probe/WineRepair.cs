using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MockFs.Probe;

/// <summary>
/// Keeps .NET 10 alive under Wine 8. Wine lists a frame of its own in the thread block while
/// it calls an exception handler. The runtime's handler never returns, so the frame goes stale, and the thread's next
/// exception jumps into it. This empties that list as each exception starts, in machine code since no managed code may run there.
/// </summary>
internal static class WineRepair
{
    private const int CommitAndReserve = 0x3000;
    private const int ExecuteReadWrite = 0x40;

    [ModuleInitializer]
    internal static void Apply()
    {
        if (
            !OperatingSystem.IsWindows()
            || !NativeLibrary.TryGetExport(
                NativeLibrary.Load("ntdll.dll"),
                "wine_get_version",
                out _
            )
        )
        {
            return;
        }

        byte[] code =
        [
            0x48,
            0x8B,
            0x01, // mov rax, [rcx]: the exception's record
            0x81,
            0x38,
            0x05,
            0x00,
            0x00,
            0xC0, // cmp dword [rax], an access violation
            0x74,
            0x0D, // je past the next: Wine catches those itself
            0x65,
            0x48,
            0xC7,
            0x04,
            0x25,
            0,
            0,
            0,
            0,
            0xFF,
            0xFF,
            0xFF,
            0xFF, // mov qword gs:[0], the end of the list
            0x31,
            0xC0,
            0xC3, // return "go on searching"
        ];
        var handler = VirtualAlloc(0, code.Length, CommitAndReserve, ExecuteReadWrite);
        Marshal.Copy(code, 0, handler, code.Length);
        _ = AddVectoredExceptionHandler(1, handler);
    }

    [DllImport("kernel32.dll")]
    private static extern nint VirtualAlloc(nint address, nint size, int type, int protection);

    [DllImport("kernel32.dll")]
    private static extern nint AddVectoredExceptionHandler(int first, nint handler);
}
