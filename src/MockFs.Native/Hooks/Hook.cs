using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>Managed code that runs before one native function, and may answer in its place. <see cref="Thunks"/> calls it.</summary>
/// <param name="real">The function's own address.</param>
internal abstract class Hook(nint real)
{
    public nint Real { get; } = real;

    /// <summary>What the function returns if the hook has thrown. Null to let the real one run even then.</summary>
    public virtual nint? Failure => null;

    public Exemption Exemption { get; init; }

    /// <summary>
    /// Whether the hook may run a test's code, whose native calls must be hooked in turn. The
    /// native calls of any other hook are not.
    /// </summary>
    public virtual bool MayRunUsersCode => false;

    /// <summary>Returns null to let the real function run, with the arguments as they are by then.</summary>
    public abstract Answer? Run(Arguments arguments);
}

/// <summary>What a native function gives its caller.</summary>
/// <param name="Result">The value that it returns.</param>
/// <param name="Error"><c>errno</c>, or Windows' last error.</param>
internal readonly record struct Answer(nint Result, int Error)
{
    /// <summary>For a call that has just returned, and has set the error itself.</summary>
    public static Answer? Of(long? result) =>
        result is { } value ? new((nint)value, Marshal.GetLastSystemError()) : null;
}

/// <summary>The arguments of a native call, which are all integers or pointers. They can be replaced.</summary>
internal readonly unsafe struct Arguments(nint* first)
{
    public ref nint this[int index] => ref first[index];

    /// <summary>The upper half of a register that holds an <c>int</c> may be anything.</summary>
    public int Int(int index) => (int)first[index];

    /// <summary>Makes the call from here. The function must throw no C++ exception. It ignores the arguments that it does not take.</summary>
    public Answer Call(nint function)
    {
        var call = (delegate* unmanaged<
            nint,
            nint,
            nint,
            nint,
            nint,
            nint,
            nint,
            nint,
            nint>)function;
        var result = call(
            first[0],
            first[1],
            first[2],
            first[3],
            first[4],
            first[5],
            first[6],
            first[7]
        );
        return new(result, Marshal.GetLastSystemError());
    }
}

/// <summary>The calls that a thunk lets go by, since they may be made where no managed code may run. By default there are none.</summary>
/// <param name="LeastSecond">A call is exempt if its second argument is below this.</param>
/// <param name="Start">A call is exempt if its first or second argument points into the memory that begins here.</param>
/// <param name="Size">The size of that memory.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Exemption(nint LeastSecond, nint Start, nint Size);
