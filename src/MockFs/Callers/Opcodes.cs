using System.Runtime.CompilerServices;

namespace MockFs.Callers;

/// <summary>How long the instructions of IL are, from ECMA-335, partition III.</summary>
internal static class Opcodes
{
    public const int TwoBytePrefix = 0xFE;

    /// <summary>The two-byte codes follow the 256 one-byte ones.</summary>
    private static readonly byte[] OperandSizes = MeasureOperands();

    /// <summary>A switch is followed by its targets as well.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int OperandSize(int code) =>
        OperandSizes[code > byte.MaxValue ? 256 + (byte)code : code];

    private static byte[] MeasureOperands()
    {
        var sizes = new byte[512];
        Set(1, 0x0E..0x13, 0x1F..0x1F, 0x2B..0x37, 0xDE..0xDE, 0x112..0x112, 0x119..0x119);
        Set(2, 0x109..0x10E);
        Set(4, 0x20..0x22, 0x27..0x29, 0x38..0x45, 0x6F..0x75, 0x79..0x79, 0x7B..0x81);
        Set(4, 0x8C..0x8D, 0x8F..0x8F, 0xA3..0xA5, 0xC2..0xC2, 0xC6..0xC6, 0xD0..0xD0);
        Set(4, 0xDD..0xDD, 0x106..0x107, 0x115..0x116, 0x11C..0x11C);
        Set(8, 0x21..0x21, 0x23..0x23);
        return sizes;

        // Each range includes its end.
        void Set(byte size, params Range[] codes)
        {
            foreach (var range in codes)
            {
                Array.Fill(sizes, size, range.Start.Value, range.End.Value - range.Start.Value + 1);
            }
        }
    }
}
