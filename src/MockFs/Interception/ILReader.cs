using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using MockFs.Callers;

namespace MockFs.Interception;

/// <summary>
/// Reads from raw IL the two things that planning needs. It runs over all of CoreLib at start-up, so it works on pointers
/// and skips tiering.
/// </summary>
internal static unsafe class ILReader
{
    // The JIT turns a stackalloc up to this size into a local, and can then inline the method.
    private const int LargestInlinedStackalloc = 32;

    /// <summary>Adds the token of each method that a body calls, and returns whether it has a stackalloc that stops inlining.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool ReadCalls(byte* body, int* tokens, ref int count)
    {
        var isTiny = (*body & 3) == 2;
        var il = body + (isTiny ? 1 : (body[1] >> 4) * 4);
        var end = il + (isTiny ? *body >> 2 : *(int*)(body + 4));
        var isLastValueLarge = false;
        var hasLargeStackalloc = false;
        while (il < end)
        {
            int code = *il++;
            if (code == Opcodes.TwoBytePrefix)
            {
                code = (code << 8) | *il++;
            }

            switch ((ILOpCode)code)
            {
                case ILOpCode.Call or ILOpCode.Callvirt or ILOpCode.Newobj:
                    tokens[count++] = *(int*)il;
                    isLastValueLarge = true;
                    break;
                case ILOpCode.Ldc_i4:
                    isLastValueLarge = *(int*)il > LargestInlinedStackalloc;
                    break;
                case ILOpCode.Ldc_i4_s:
                    isLastValueLarge = *il > LargestInlinedStackalloc;
                    break;
                case >= ILOpCode.Ldc_i4_m1 and <= ILOpCode.Ldc_i4_8:
                    isLastValueLarge = false;
                    break;
                case ILOpCode.Localloc:
                    hasLargeStackalloc |= isLastValueLarge;
                    break;
                case ILOpCode.Switch:
                    il += *(int*)il * 4;
                    break;
            }

            il += Opcodes.OperandSize(code);
        }

        return hasLargeStackalloc;
    }
}
