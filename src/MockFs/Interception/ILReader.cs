using System.Reflection.Metadata;
using System.Runtime.CompilerServices;

namespace MockFs.Interception;

/// <summary>
/// Reads from raw IL the two things that planning needs. It runs over all of CoreLib at start-up, so it works on pointers
/// and skips tiering.
/// </summary>
internal static unsafe class ILReader
{
    private const int TwoBytePrefix = 0xFE;

    // The JIT turns a stackalloc up to this size into a local, and can then inline the method.
    private const int LargestInlinedStackalloc = 32;

    private static readonly byte[] OperandSizes = MeasureOperands();

    /// <summary>Adds the token of each method that a body calls, and returns whether it has a stackalloc that stops inlining.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool ReadCalls(byte* body, int* tokens, ref int count)
    {
        var isTiny = (*body & 3) == 2;
        var il = body + (isTiny ? 1 : (body[1] >> 4) * 4);
        var end = il + (isTiny ? *body >> 2 : *(int*)(body + 4));
        bool isLastValueLarge = false,
            hasLargeStackalloc = false;
        while (il < end)
        {
            var code = *il == TwoBytePrefix ? (TwoBytePrefix << 8) | *++il : *il;
            il++;
            switch ((ILOpCode)code)
            {
                case ILOpCode.Call or ILOpCode.Callvirt or ILOpCode.Newobj:
                    tokens[count++] = *(int*)il;
                    isLastValueLarge = true;
                    break;
                case >= ILOpCode.Ldc_i4_m1 and <= ILOpCode.Ldc_i4:
                    isLastValueLarge =
                        (
                            code == (int)ILOpCode.Ldc_i4 ? *(int*)il
                            : code == (int)ILOpCode.Ldc_i4_s ? *il
                            : 0
                        ) > LargestInlinedStackalloc;
                    break;
                case ILOpCode.Localloc:
                    hasLargeStackalloc |= isLastValueLarge;
                    break;
                case ILOpCode.Switch:
                    il += *(int*)il * 4;
                    break;
            }

            il += OperandSizes[code > byte.MaxValue ? 256 + (byte)code : code];
        }

        return hasLargeStackalloc;
    }

    /// <summary>ECMA-335, partition III. The two-byte codes follow the 256 one-byte ones.</summary>
    private static byte[] MeasureOperands()
    {
        var sizes = new byte[512];
        Set(1, [0x0E, 0x13, 0x1F, 0x1F, 0x2B, 0x37, 0xDE, 0xDE, 0x112, 0x112, 0x119, 0x119]);
        Set(2, [0x109, 0x10E]);
        Set(
            4,
            [
                0x20,
                0x22,
                0x27,
                0x29,
                0x38,
                0x45,
                0x6F,
                0x75,
                0x79,
                0x79,
                0x7B,
                0x81,
                0x8C,
                0x8D,
                0x8F,
                0x8F,
                0xA3,
                0xA5,
            ]
        );
        Set(
            4,
            [
                0xC2,
                0xC2,
                0xC6,
                0xC6,
                0xD0,
                0xD0,
                0xDD,
                0xDD,
                0x106,
                0x107,
                0x115,
                0x116,
                0x11C,
                0x11C,
            ]
        );
        Set(8, [0x21, 0x21, 0x23, 0x23]);
        return sizes;

        void Set(byte size, int[] ranges)
        {
            for (var i = 0; i < ranges.Length; i += 2)
            {
                Array.Fill(sizes, size, ranges[i], ranges[i + 1] - ranges[i] + 1);
            }
        }
    }
}
