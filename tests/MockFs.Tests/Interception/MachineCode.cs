using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using MockFs.Interception;

namespace MockFs.Tests.Interception;

/// <summary>
/// Finds, in a precompiled image's machine code, who really calls a native import. It is the oracle for the image's table of
/// inlined methods, and so never reads that. The layout is from the runtime's <c>readytorun-format.md</c>.
/// </summary>
internal sealed unsafe class MachineCode : IDisposable
{
    private const int MethodTable = 0x0600_0000;
    private const int ImportSections = 101,
        RuntimeFunctions = 102,
        EntryPoints = 103;
    private const int MethodEntry = 0x13,
        MethodEntryByToken = 0x14,
        IndirectPInvokeTarget = 0x2E,
        PInvokeTarget = 0x2F;

    private readonly PEReader image;
    private readonly Dictionary<int, (int Address, int Size)> sections = [];
    private readonly bool isArm;

    public MachineCode(string path)
    {
        image = new PEReader(File.OpenRead(path));
        var header = (int*)At(
            image.PEHeaders.CorHeader.ManagedNativeHeaderDirectory.RelativeVirtualAddress
        );
        for (var section = header + 4; section < header + 4 + (3 * header[3]); section += 3)
        {
            sections[section[0]] = (section[1], section[2]);
        }

        // An image for another system than Windows has its machine number changed by that system's key.
        isArm = new[] { 0, 0x4644, 0x7B79 }.Any(key =>
            ((int)image.PEHeaders.CoffHeader.Machine ^ key) == (int)Machine.Arm64
        );
    }

    public void Dispose() => image.Dispose();

    /// <summary>Each use of one of the imports, with its method. That is null for generic code, which has no token of its own.</summary>
    public List<(int Import, int? Method)> FindCalls(ICollection<int> imports)
    {
        var cells = FindCells(imports);
        var owners = FindOwners();
        var (table, size) = sections[RuntimeFunctions];
        var width = isArm ? 2 : 3;
        var functions = (int*)At(table);
        var count = size / (4 * width);
        var code = At(functions[0]) - functions[0];
        var calls = new List<(int, int?)>();
        var (owner, handlersLeft) = ((int?)null, 0);
        for (var function = 0; function < count; function++)
        {
            // A method's exception handlers follow it, as functions of their own.
            (owner, handlersLeft) = owners.TryGetValue(function, out var method)
                ? (method, CountHandlers(method))
                : (handlersLeft > 0 ? owner : null, handlersLeft - 1);
            var start = functions[function * width];
            var end =
                !isArm ? functions[(function * width) + 1]
                : function + 1 < count ? functions[(function + 1) * width]
                : start;
            for (
                var address = start + (isArm ? 0 : 2);
                address + (isArm ? 8 : 4) <= end;
                address += isArm ? 4 : 1
            )
            {
                if (
                    TargetAt(code + address, address) is { } target
                    && cells.TryGetValue(target, out var import)
                )
                {
                    calls.Add((import, owner));
                }
            }
        }

        return calls;
    }

    private byte* At(int address) => image.GetSectionData(address).Pointer;

    /// <summary>The address that an instruction names: relative to the next one on x64, and by <c>adrp</c> and its successor on arm64.</summary>
    private int? TargetAt(byte* code, int address)
    {
        if (!isArm)
        {
            return (code[-1] & 0xC7) == 0x05 ? address + 4 + *(int*)code : null;
        }

        var (first, second) = (((uint*)code)[0], ((uint*)code)[1]);
        if ((first & 0x9F00_0000) != 0x9000_0000)
        {
            return null;
        }

        var pages = (int)((((first >> 5) & 0x7FFFF) << 2) | ((first >> 29) & 3)) << 11 >> 11;
        var isLoad = (second & 0xFFC0_0000) == 0xF940_0000;
        return (address & ~0xFFF)
            + (pages << 12)
            + ((int)((second >> 10) & 0xFFF) * (isLoad ? 8 : 1));
    }

    /// <summary>Code reaches an import through a cell, whose signature holds the import's token.</summary>
    private Dictionary<int, int> FindCells(ICollection<int> imports)
    {
        var cells = new Dictionary<int, int>();
        var (table, size) = sections[ImportSections];
        for (var section = (int*)At(table); section < At(table) + size; section += 5)
        {
            var (first, length, cellSize, signatures) = (
                section[0],
                section[1],
                ((byte*)section)[11],
                section[3]
            );
            for (var cell = 0; signatures != 0 && cell < length / cellSize; cell++)
            {
                var signature = new BlobReader(At(((int*)At(signatures))[cell]), 16);
                var kind = signature.ReadByte();
                var isPlain =
                    kind == MethodEntryByToken
                    || (
                        kind is MethodEntry or IndirectPInvokeTarget or PInvokeTarget
                        && (signature.ReadCompressedInteger() & 0xD0) == 0
                    );
                if (
                    isPlain
                    && (MethodTable | signature.ReadCompressedInteger()) is var method
                    && imports.Contains(method)
                )
                {
                    cells[first + (cell * cellSize)] = method;
                }
            }
        }

        return cells;
    }

    /// <summary>The method that starts at each function, from a sparse array in which each block of 16 rows is a binary tree.</summary>
    private Dictionary<int, int> FindOwners()
    {
        var owners = new Dictionary<int, int>();
        var index = At(sections[EntryPoints].Address);
        var header = InlineTable.ReadNumber(ref index);
        for (var row = 0; row < header >> 2; row++)
        {
            var at =
                index
                + (header & 3) switch
                {
                    0 => index[row / 16],
                    1 => ((ushort*)index)[row / 16],
                    _ => ((int*)index)[row / 16],
                };
            for (var bit = 8; bit > 0 && at is not null; bit >>= 1)
            {
                var next = at;
                var node = InlineTable.ReadNumber(ref next);
                if ((node & 3) == 0)
                {
                    at = node >> 2 == row % 16 ? next : null;
                    break;
                }

                at =
                    (row & bit) != 0
                        ? (node & 2) != 0
                            ? at + (node >> 2)
                            : null
                        : (node & 1) != 0
                            ? next
                            : null;
            }

            if (at is not null && InlineTable.ReadNumber(ref at) is var id)
            {
                owners[id >> ((id & 1) + 1)] = MethodTable | (row + 1);
            }
        }

        return owners;
    }

    private int CountHandlers(int method)
    {
        var body = image
            .GetMetadataReader()
            .GetMethodDefinition(
                System.Reflection.Metadata.Ecma335.MetadataTokens.MethodDefinitionHandle(method)
            )
            .RelativeVirtualAddress;

        // Inlined methods bring theirs along.
        return body == 0 ? 0 : (2 * image.GetMethodBody(body).ExceptionRegions.Length) + 4;
    }
}
