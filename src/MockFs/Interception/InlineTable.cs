using System.Reflection.PortableExecutable;

namespace MockFs.Interception;

/// <summary>
/// A precompiled image's own record of which methods it inlined into which, at any depth. The runtime's
/// <c>readytorun-format.md</c> describes it. Methods are metadata tokens.
/// </summary>
internal sealed unsafe class InlineTable
{
    private const int MethodTable = 0x0600_0000;
    private const int InliningInfo2 = 114;
    private const int CrossModuleInlineInfo = 119;
    private const int MultiModuleFlag = 0x40;

    /// <summary>Where each entry starts, and whether it has the cross-module form.</summary>
    private readonly List<(nint Start, bool IsCrossModule)> entries = [];
    private readonly bool isMultiModule;

    private InlineTable(bool isMultiModule) => this.isMultiModule = isMultiModule;

    /// <summary>Null for an image that has no such record. The table is valid for as long as the image.</summary>
    public static InlineTable? Read(PEReader image)
    {
        var directory = image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory;
        var header =
            directory.Size == 0
                ? default
                : image.GetSectionData(directory.RelativeVirtualAddress).GetReader();
        if (header.Length == 0 || header.ReadUTF8(4) != "RTR\0")
        {
            return null;
        }

        header.Offset += 4; // The format's version.
        var table = new InlineTable((header.ReadInt32() & MultiModuleFlag) != 0);
        for (var sections = header.ReadInt32(); sections > 0; sections--)
        {
            var type = header.ReadInt32();
            var address = header.ReadInt32();
            header.Offset += 4; // The section's size.

            if (type is InliningInfo2 or CrossModuleInlineInfo)
            {
                table.AddHashtable(
                    image.GetSectionData(address).Pointer,
                    type == CrossModuleInlineInfo
                );
            }
        }

        return table.entries.Count > 0 ? table : null;
    }

    /// <summary>The format's number, whose low bits tell its length. A signed one has its sign in the top bit that it uses.</summary>
    public static int ReadNumber(ref byte* at, bool isSigned = false)
    {
        var length = System.Numerics.BitOperations.TrailingZeroCount(~*at) + 1;
        var value = 0L;
        for (var i = length - 1; i >= 0; i--)
        {
            value = (value << 8) | at[i];
        }

        at += length;
        var unused = isSigned ? 64 - (8 * length) : 0;
        return (int)(value << unused >> unused >> (length == 5 ? 8 : length));
    }

    /// <summary>The methods whose precompiled code holds a copy of any of these.</summary>
    public List<int> InlinersOf(HashSet<int> methods)
    {
        var inliners = new List<int>();
        foreach (var (start, isCrossModule) in entries)
        {
            var at = (byte*)start;
            var left = ReadNumber(ref at) - 1;
            var inlinee = ReadNumber(ref at);

            // The lowest bit marks another module's method. The cross-module form has a second flag, for inliners elsewhere.
            if (
                (inlinee & 1) != 0
                || !methods.Contains(MethodTable | (inlinee >> (isCrossModule ? 2 : 1)))
            )
            {
                continue;
            }

            if (isCrossModule && isMultiModule)
            {
                Next(); // The inlinee's module.
            }

            var inlinersElsewhere = isCrossModule && (inlinee & 2) != 0 ? Next() : 0;
            for (var skipped = 0; skipped < inlinersElsewhere; skipped++)
            {
                Next();
            }

            var hasFlag = !isCrossModule || isMultiModule;
            for (var row = 0; left > 0; )
            {
                var step = Next();
                row += hasFlag ? step >> 1 : step;
                if (hasFlag && (step & 1) != 0)
                {
                    Next(); // Another module's.
                }
                else
                {
                    inliners.Add(MethodTable | row);
                }
            }

            int Next()
            {
                left--;
                return ReadNumber(ref at);
            }
        }

        return inliners;
    }

    /// <summary>The buckets lie end to end, so only the first one's start and the last one's end are needed.</summary>
    private void AddHashtable(byte* table, bool isCrossModule)
    {
        var buckets = 1 << (*table >> 2);
        var width = *table & 3;
        var index = (nint)(table + 1);
        for (byte* at = BucketAt(0), end = BucketAt(buckets); at < end; )
        {
            var origin = ++at; // Past a byte of the hash.
            entries.Add(((nint)(origin + ReadNumber(ref at, isSigned: true)), isCrossModule));
        }

        byte* BucketAt(int bucket) =>
            (byte*)index
            + width switch
            {
                0 => ((byte*)index)[bucket],
                1 => ((ushort*)index)[bucket],
                _ => ((int*)index)[bucket],
            };
    }
}
