using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MockFs.Interception;

/// <summary>One assembly's native imports, and who calls whom in it, read from its file. Methods are metadata tokens.</summary>
internal sealed unsafe class CallGraph : IDisposable
{
    private const int MethodTable = 0x0600_0000;
    private const int MemberReferenceTable = 0x0A00_0000;
    private const int TableMask = unchecked((int)0xFF00_0000);
    private const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;

    private readonly PEReader image;
    private readonly MetadataReader metadata;

    // Row r calls calls[starts[r]] up to calls[starts[r + 1]].
    private readonly int[] starts;
    private readonly bool[] hasLargeStackalloc;
    private readonly int* calls;

    public CallGraph(string path)
    {
        var file = File.OpenRead(path);
        image = new PEReader(file);
        metadata = image.GetMetadataReader();
        starts = new int[metadata.MethodDefinitions.Count + 2];
        hasLargeStackalloc = new bool[starts.Length];

        // A call takes five bytes, so four for each five of the file is enough; the pages that are not used cost nothing.
        calls = (int*)NativeMemory.Alloc((nuint)file.Length * 2);
        Scan();
    }

    /// <summary>Each P/Invoke method, with its entry point's name.</summary>
    public Dictionary<int, string> Imports { get; } = [];

    public string AssemblyName => metadata.GetString(metadata.GetAssemblyDefinition().Name);

    public void Dispose()
    {
        NativeMemory.Free(calls);
        image.Dispose();
    }

    public List<int> CallersOf(int method)
    {
        var callers = new List<int>();
        var all = new ReadOnlySpan<int>(calls, starts[^1]);
        var from = 0;
        while (true)
        {
            var found = all[from..].IndexOf(method);
            if (found < 0)
            {
                break;
            }

            var row = RowOfCall(from + found);
            callers.Add(MethodTable | row);
            from = starts[row + 1];
        }

        if (IsInGenericType(method))
        {
            AddSiblingCallers(method, callers);
        }

        return callers;
    }

    public bool IsInGenericType(int method) =>
        metadata
            .GetTypeDefinition(Definition(method).GetDeclaringType())
            .GetGenericParameters()
            .Count > 0;

    public bool IsGenericMethod(int method) => Definition(method).GetGenericParameters().Count > 0;

    public bool IsRuntimeAsync(int method) =>
        (Definition(method).ImplAttributes & RuntimeAsync) != 0;

    public string NameOf(int method) => metadata.GetString(Definition(method).Name);

    public string TypeNameOf(int method) =>
        metadata.GetString(metadata.GetTypeDefinition(Definition(method).GetDeclaringType()).Name);

    public InlineTable? ReadInlineTable() => InlineTable.Read(image);

    public int? FindMethod(string typeName, string name)
    {
        foreach (var handle in metadata.TypeDefinitions)
        {
            var type = metadata.GetTypeDefinition(handle);
            if (!metadata.StringComparer.Equals(type.Name, typeName))
            {
                continue;
            }

            foreach (var method in type.GetMethods())
            {
                if (metadata.StringComparer.Equals(metadata.GetMethodDefinition(method).Name, name))
                {
                    return MetadataTokens.GetToken(method);
                }
            }
        }

        return null;
    }

    /// <summary>False only where the JIT's own rules leave no doubt.</summary>
    public bool MayBeInlined(int method, int sizeLimit)
    {
        var definition = Definition(method);
        var body = image.GetMethodBody(definition.RelativeVirtualAddress);
        if (
            (definition.ImplAttributes & MethodImplAttributes.NoInlining) != 0
            || hasLargeStackalloc[method & ~TableMask]
        )
        {
            return false;
        }

        foreach (var region in body.ExceptionRegions)
        {
            if (Environment.Version.Major < 10 || region.Kind == ExceptionRegionKind.Catch)
            {
                return false;
            }
        }

        return body.GetILReader().Length <= sizeLimit
            || (definition.ImplAttributes & MethodImplAttributes.AggressiveInlining) != 0;
    }

    private MethodDefinition Definition(int method) =>
        metadata.GetMethodDefinition(MetadataTokens.MethodDefinitionHandle(method));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan()
    {
        // The address of a body is the first column of its row.
        var table =
            metadata.MetadataPointer + metadata.GetTableMetadataOffset(TableIndex.MethodDef);
        var rowSize = metadata.GetTableRowSize(TableIndex.MethodDef);
        var count = 0;
        var sectionStart = 0;
        var sectionLength = 0;
        nint section = 0;
        for (var row = 1; row < starts.Length - 1; row++)
        {
            var address = *(int*)(table + ((row - 1) * rowSize));
            if (address == 0)
            {
                AddImport(MethodTable | row);
            }
            else
            {
                if ((uint)(address - sectionStart) >= (uint)sectionLength)
                {
                    (sectionStart, sectionLength, section) = SectionAt(address);
                }

                hasLargeStackalloc[row] = ILReader.ReadCalls(
                    (byte*)section + (address - sectionStart),
                    calls,
                    ref count
                );
            }

            starts[row + 1] = count;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Start, int Length, nint Memory) SectionAt(int address)
    {
        var start = image
            .PEHeaders
            .SectionHeaders[image.PEHeaders.GetContainingSectionIndex(address)]
            .VirtualAddress;
        var block = image.GetSectionData(start);
        return (start, block.Length, (nint)block.Pointer);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddImport(int method)
    {
        var definition = Definition(method);
        if ((definition.Attributes & MethodAttributes.PinvokeImpl) != 0)
        {
            Imports.Add(method, metadata.GetString(definition.GetImport().Name));
        }
    }

    private int RowOfCall(int index)
    {
        var low = 1;
        var high = starts.Length - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (starts[middle + 1] > index)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>The methods of a generic type call each other by name, through the type's own instantiation.</summary>
    private void AddSiblingCallers(int method, List<int> callers)
    {
        var definition = Definition(method);
        var name = metadata.GetString(definition.Name);
        foreach (
            var sibling in metadata.GetTypeDefinition(definition.GetDeclaringType()).GetMethods()
        )
        {
            var row = MetadataTokens.GetRowNumber(sibling);
            for (var index = starts[row]; index < starts[row + 1]; index++)
            {
                if (
                    (calls[index] & TableMask) == MemberReferenceTable
                    && metadata.StringComparer.Equals(
                        metadata
                            .GetMemberReference(MetadataTokens.MemberReferenceHandle(calls[index]))
                            .Name,
                        name
                    )
                )
                {
                    callers.Add(MethodTable | row);
                    break;
                }
            }
        }
    }
}
