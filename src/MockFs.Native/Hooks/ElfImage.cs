using System.Runtime.InteropServices;
using System.Text;

namespace MockFs.Native;

/// <summary>An <see cref="Image"/> on 64-bit Linux. The layouts and numbers are those of <c>elf.h</c> and <c>link.h</c>.</summary>
internal sealed unsafe class ElfImage : Image
{
    private const int LinkMapRequest = 2;
    private const int OnlyIfLoaded = 0x5;
    private const uint LoadedSegment = 1;
    private const uint ReadOnlySegment = 0x6474_E552;
    private const uint WritableFlag = 2;

    // They are looked up once, before any hook is in place.
    private static readonly nint Open = Export("dlopen");
    private static readonly nint Close = Export("dlclose");
    private static readonly nint Info = Export("dlinfo");
    private static readonly nint Address = Export("dladdr");
    private static readonly nint Symbol = Export("dlsym");
    private static readonly nint VersionedSymbol = Export("dlvsym");

    /// <summary>The kinds of relocation that store a function's address: in data, in the table of addresses, and in that of calls.</summary>
    private static readonly uint[] AddressKinds =
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64
            ? [257, 1025, 1026]
            : [1, 6, 7];

    /// <summary>The two tables of relocations, each with the tag that gives its size.</summary>
    private static readonly (Tag Table, Tag Size)[] RelocationTables =
    [
        (Tag.Calls, Tag.CallsSize),
        (Tag.Relocations, Tag.RelocationsSize),
    ];

    private readonly LinkMap* map;

    private ElfImage(LinkMap* map) => this.map = map;

    private enum Tag : long
    {
        End = 0,
        Needed = 1,
        CallsSize = 2,
        Strings = 5,
        Symbols = 6,
        Relocations = 7,
        RelocationsSize = 8,
        Calls = 23,
        SymbolVersions = 0x6FFF_FFF0,
        NeededVersions = 0x6FFF_FFFE,
    }

    public override nint Start => map->Offset;

    public override int Size =>
        (int)
            Segments
                .Where(segment => segment.Kind == LoadedSegment)
                .Max(segment => segment.Address + segment.Size);

    public override string Path => Marshal.PtrToStringUTF8(map->Name) ?? "";

    public override IEnumerable<Image> Dependencies =>
        ValuesOf(Tag.Needed)
            .Select(name => FindByName(TableOf(Tag.Strings) + name))
            .OfType<Image>();

    private Segment[] Segments
    {
        get
        {
            var found = stackalloc nint[4];
            if (((delegate* unmanaged<void*, nint*, int>)Address)(map->Dynamic, found) == 0)
            {
                return [];
            }

            var header = (Header*)found[1];
            return new Span<Segment>(
                (byte*)header + header->SegmentsAt,
                header->SegmentCount
            ).ToArray();
        }
    }

    public static List<Image> FindLoaded()
    {
        List<Image> all = [];
        var program = From(NativeLibrary.GetMainProgramHandle())!;
        for (var next = program.map; next is not null; next = next->Next)
        {
            all.Add(new ElfImage(next));
        }

        return all;
    }

    /// <summary>The function that a name means to the program itself, and so to the C library. Zero if there is none.</summary>
    public static nint FindGlobal(string name)
    {
        fixed (byte* text = Encoding.UTF8.GetBytes(name + '\0'))
        {
            return ((delegate* unmanaged<nint, byte*, nint>)Symbol)(0, text);
        }
    }

    public static ElfImage? From(nint handle)
    {
        if (handle is 0 or -1)
        {
            return null;
        }

        LinkMap* map = null;
        var result = ((delegate* unmanaged<nint, int, LinkMap**, int>)Info)(
            handle,
            LinkMapRequest,
            &map
        );
        return result == 0 ? new(map) : null;
    }

    public override List<Import> FindImports(Predicate<string> isWanted)
    {
        List<Import> imports = [];
        var segments = Segments;
        var symbols = (SymbolEntry*)TableOf(Tag.Symbols);
        var strings = TableOf(Tag.Strings);
        foreach (var (table, size) in RelocationTables)
        {
            var count = (int)(ValuesOf(size).FirstOrDefault() / sizeof(Relocation));
            var relocations = new Span<Relocation>((void*)TableOf(table), count);
            foreach (var (offset, kind, symbol, addend) in relocations)
            {
                var storesAddress = symbol != 0 && addend == 0 && AddressKinds.Contains(kind);
                var isImport = storesAddress && symbols[symbol].Section == 0;
                if (!isImport)
                {
                    continue;
                }

                var name = Marshal.PtrToStringUTF8(strings + (nint)symbols[symbol].Name)!;
                if (!isWanted(name) || !IsData(segments, offset))
                {
                    continue;
                }

                var real = Resolve(name, symbol, offset);
                if (real != 0)
                {
                    imports.Add(new(name, Start + offset, real, IsProtected(segments, offset)));
                }
            }
        }

        return imports;
    }

    private static nint Export(string name)
    {
        var isInProgram = NativeLibrary.TryGetExport(
            NativeLibrary.GetMainProgramHandle(),
            name,
            out var address
        );
        return isInProgram ? address : 0;
    }

    private static ElfImage? FindByName(nint name)
    {
        var handle = ((delegate* unmanaged<nint, int, nint>)Open)(name, OnlyIfLoaded);
        var image = From(handle);
        if (handle != 0)
        {
            _ = ((delegate* unmanaged<nint, int>)Close)(handle);
        }

        return image;
    }

    private static bool IsData(Segment[] segments, nint offset) =>
        Array.Exists(segments, segment =>
            segment.Kind == LoadedSegment
            && (segment.Flags & WritableFlag) != 0
            && offset >= segment.Address
            && offset < segment.Address + segment.Size
        );

    /// <summary>The loader protects only the whole pages of that segment.</summary>
    private static bool IsProtected(Segment[] segments, nint offset)
    {
        var page = Environment.SystemPageSize;
        return Array.Exists(segments, segment =>
            segment.Kind == ReadOnlySegment
            && offset / page >= segment.Address / page
            && offset / page < (segment.Address + segment.Size) / page
        );
    }

    /// <summary>
    /// The address of an imported function. A slot that is bound at its first call still leads to
    /// the loader, which would write over the hook, so such a function is looked up here.
    /// </summary>
    private nint Resolve(string name, uint symbol, nint offset)
    {
        var current = *(nint*)(Start + offset);
        if ((nuint)(current - Start) >= (nuint)Size)
        {
            return current;
        }

        fixed (byte* text = Encoding.UTF8.GetBytes(name + '\0'))
        fixed (byte* path = Encoding.UTF8.GetBytes(Path + '\0'))
        {
            var own = ((delegate* unmanaged<byte*, int, nint>)Open)(path, OnlyIfLoaded);
            var real = Look(0, text, VersionOf(symbol));
            if (own == 0)
            {
                return real;
            }

            if (real == 0)
            {
                real = Look(own, text, VersionOf(symbol));
            }

            _ = ((delegate* unmanaged<nint, int>)Close)(own);
            return real;
        }

        static nint Look(nint scope, byte* name, nint version) =>
            version != 0 && VersionedSymbol != 0
                ? ((delegate* unmanaged<nint, byte*, nint, nint>)VersionedSymbol)(
                    scope,
                    name,
                    version
                )
                : ((delegate* unmanaged<nint, byte*, nint>)Symbol)(scope, name);
    }

    /// <summary>The name of the version that it was linked with, or zero. The C library has some functions only in an old one.</summary>
    private nint VersionOf(uint symbol)
    {
        var versions = (ushort*)TableOf(Tag.SymbolVersions);
        var library = (NeededLibrary*)TableOf(Tag.NeededVersions);
        while (versions is not null && library is not null)
        {
            var version = (NeededVersion*)((byte*)library + library->First);
            for (var index = 0; index < library->Count; index++)
            {
                if (version->Number == (versions[symbol] & 0x7FFF))
                {
                    return TableOf(Tag.Strings) + (nint)version->Name;
                }

                version = (NeededVersion*)((byte*)version + version->Next);
            }

            library = library->Next == 0 ? null : (NeededLibrary*)((byte*)library + library->Next);
        }

        return 0;
    }

    /// <summary>Some loaders turn a table's offset into its address, and some leave it.</summary>
    private nint TableOf(Tag tag)
    {
        if (ValuesOf(tag) is not [var value, ..])
        {
            return 0;
        }

        return value < Start ? Start + value : value;
    }

    private List<nint> ValuesOf(Tag tag)
    {
        List<nint> values = [];
        for (var entry = map->Dynamic; entry->Tag != Tag.End; entry++)
        {
            if (entry->Tag == tag)
            {
                values.Add(entry->Value);
            }
        }

        return values;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct LinkMap
    {
        public nint Offset;
        public nint Name;
        public DynamicEntry* Dynamic;
        public LinkMap* Next;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Header
    {
        [FieldOffset(32)]
        public nint SegmentsAt;

        [FieldOffset(56)]
        public ushort SegmentCount;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Segment(
        uint Kind,
        uint Flags,
        nint FileOffset,
        nint Address,
        nint PhysicalAddress,
        nint FileSize,
        nint Size,
        nint Alignment
    );

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct DynamicEntry(Tag Tag, nint Value);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Relocation(nint Offset, uint Kind, uint Symbol, nint Addend);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct SymbolEntry(
        uint Name,
        byte Info,
        byte Other,
        ushort Section,
        nint Value,
        nint Size
    );

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct NeededLibrary(
        ushort Version,
        ushort Count,
        uint File,
        uint First,
        uint Next
    );

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct NeededVersion(
        uint Hash,
        ushort Flags,
        ushort Number,
        uint Name,
        uint Next
    );
}
