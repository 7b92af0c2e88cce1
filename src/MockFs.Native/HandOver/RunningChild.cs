using System.Runtime.InteropServices;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Follows one child to its end. On Unix it inherits the writing end of a pipe, and so do the
/// processes that it starts, so a server that a script leaves running counts too.
/// </summary>
internal sealed unsafe partial class RunningChild : IStartingChild
{
    private const int CloseOnExec = 1;
    private const short Readable = 1;
    private const int Synchronize = 0x10_0000;
    private const int StillWaiting = 0x102;

    private readonly int reader = -1;
    private readonly int writer = -1;
    private volatile bool isStarting = true;
    private int? processId;
    private nint process;

    public RunningChild()
    {
        var ends = stackalloc int[2];
        if (!OperatingSystem.IsWindows() && Pipe(ends) == 0)
        {
            reader = ends[0];
            writer = ends[1];
            _ = UnixApi.Native.SetDescriptorFlags(reader, CloseOnExec);
        }
    }

    /// <summary>What to do when it has ended.</summary>
    public Action? AtEnd { get; set; }

    public int? ProcessId
    {
        set
        {
            processId = value;
            process =
                OperatingSystem.IsWindows() && value is { } id
                    ? OpenProcess(Synchronize, 0, id)
                    : 0;
        }
    }

    public void Dispose()
    {
        if (writer >= 0)
        {
            _ = UnixApi.Native.Close(writer);
        }

        isStarting = false;
    }

    /// <summary>
    /// Whether the child has ended. If so, this closes the pipe or handle, and must not be called
    /// again.
    /// </summary>
    public bool TryEnd()
    {
        if (isStarting || (OperatingSystem.IsWindows() ? RunsOnWindows() : RunsOnUnix()))
        {
            return false;
        }

        if (process != 0)
        {
            _ = WindowsApi.Native.CloseHandle(process);
        }

        if (reader >= 0)
        {
            _ = UnixApi.Native.Close(reader);
        }

        AtEnd?.Invoke();
        return true;
    }

    private bool RunsOnWindows() => process != 0 && WaitForSingleObject(process, 0) == StillWaiting;

    /// <summary>The process's id is checked too, for a child that has closed the pipe.</summary>
    private bool RunsOnUnix()
    {
        var request = new UnixApi.PollEvent { Descriptor = reader, Wanted = Readable };
        uint triggered;
        var isHeld =
            reader >= 0
            && UnixApi.Native.Poll(&request, 1, 0, &triggered) == UnixApi.Pal.Success
            && triggered == 0;
        return isHeld || (processId is { } id && Kill(id, signal: 0) == 0);
    }

    [LibraryImport("libc", EntryPoint = "pipe")]
    private static partial int Pipe(int* ends);

    /// <summary>Signal 0 only asks whether the process exists.</summary>
    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int id, int signal);

    [LibraryImport("kernel32.dll")]
    private static partial nint OpenProcess(int access, int inherit, int id);

    [LibraryImport("kernel32.dll")]
    private static partial int WaitForSingleObject(nint handle, int milliseconds);
}
