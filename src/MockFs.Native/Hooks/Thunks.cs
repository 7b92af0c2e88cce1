using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>
/// Gives each <see cref="Hook"/> an address that native code can call. A thunk is a few machine
/// instructions that call the hook, and then jump to the real function. So no managed frame is on the
/// stack while that blocks, forks or throws. In a forked child, and once its thread or the process is ending, it only jumps.
/// </summary>
internal static unsafe class Thunks
{
    private const int PerBlock = 256;
    private const int Size = 320;

    private static readonly List<nint> Blocks = [];
    private static readonly List<nint> Targets = [];

    /// <summary>Holds <see cref="ThunkParts.OnValue"/> for as long as hooks may run.</summary>
    private static readonly int* Switch = (int*)NativeMemory.AllocZeroed(sizeof(int));

    private static Hook[] hooks = [];
    private static int count;

    [ThreadStatic]
    private static bool isInHook;

    public static bool AreSupported =>
        (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;

    /// <summary>Whether the calling thread is in a hook, whose own native calls are the real ones.</summary>
    public static bool AreSkipped => isInHook;

    public static void TurnOn() => Volatile.Write(ref *Switch, ThunkParts.OnValue);

    public static void TurnOff() => Volatile.Write(ref *Switch, 0);

    public static nint For(Hook hook)
    {
        lock (Blocks)
        {
            var (block, index) = Math.DivRem(count, PerBlock);
            if (index == 0)
            {
                AddBlock();
            }

            ((Target*)Targets[block])[index] = new(hook.Real, hook.Exemption);
            Volatile.Write(ref hooks[count], hook);
            count++;
            return Blocks[block] + (index * Size);
        }
    }

    /// <summary>Code that may be running cannot be written to, so a whole block is written at once. Only the targets come later.</summary>
    private static void AddBlock()
    {
        var targets = (Target*)NativeMemory.AllocZeroed(PerBlock, (nuint)sizeof(Target));
        delegate* unmanaged<int, nint*, nint*, int> dispatch = &Dispatch;
        var code = new byte[PerBlock * Size];
        for (var index = 0; index < PerBlock; index++)
        {
            var parts = new ThunkParts(
                count + index,
                (nint)dispatch,
                (nint)(targets + index),
                (nint)Switch
            );
            var thunk =
                RuntimeInformation.ProcessArchitecture == Architecture.Arm64
                    ? Arm64Thunk.Write(parts)
                    : X64Thunk.Write(parts);
            thunk.CopyTo(code.AsSpan(index * Size, Size));
        }

        Blocks.Add(Pages.MakeCode(code));
        Targets.Add((nint)targets);
        Volatile.Write(ref hooks, [.. hooks, .. new Hook[PerBlock]]);
    }

    /// <summary>Returns 1 if the hook has answered. No exception may leave it.</summary>
    [UnmanagedCallersOnly]
    private static int Dispatch(int id, nint* arguments, nint* result)
    {
        if (isInHook)
        {
            return 0;
        }

        var error = Marshal.GetLastSystemError();
        var hook = Volatile.Read(ref hooks)[id];
        Answer? answer;
        isInHook = !hook.MayRunUsersCode;
        try
        {
            EndingThreads.WatchCurrent();
            answer = hook.Run(new(arguments));
        }
        catch (Exception exception)
        {
            answer = hook.Failure is { } failure ? new(failure, SystemErrors.For(exception)) : null;
        }

        isInHook = false;
        if (answer is { } given)
        {
            *result = given.Result;
        }

        Marshal.SetLastSystemError(answer?.Error ?? error);
        return answer is null ? 0 : 1;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Target(nint Real, Exemption Exemption);
}

/// <summary>What one thunk's code holds.</summary>
/// <param name="Id">The hook's number.</param>
/// <param name="Dispatch">Takes that number, the arguments and room for a result. It returns zero if the real function is to run.</param>
/// <param name="Target">Where the real function's address is kept, and after it the <see cref="Exemption"/>.</param>
/// <param name="Switch">Where <see cref="OnValue"/> is kept.</param>
internal readonly record struct ThunkParts(int Id, nint Dispatch, nint Target, nint Switch)
{
    /// <summary>On Linux a thunk asks the kernel for the process's number, which differs in a forked child.</summary>
    public static int OnValue => OperatingSystem.IsLinux() ? Environment.ProcessId : 1;
}
