using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>An <see cref="Image"/> on 64-bit Windows.</summary>
internal sealed unsafe partial class PeImage(nint start) : Image
{
    private const int MostModules = 4096;
    private const int LongestPath = 1024;

    public override nint Start => start;

    public override int Size => Header.SizeOfImage;

    public override string Path
    {
        get
        {
            var buffer = stackalloc char[LongestPath];
            return new(buffer, 0, GetModuleFileNameW(start, buffer, LongestPath));
        }
    }

    public override IEnumerable<Image> Dependencies =>
        ImportedLibraries()
            .Select(library => From(GetModuleHandleA(start + library.Name)))
            .OfType<Image>();

    private PEHeader Header => field ??= ReadHeader();

    public static List<Image> FindLoaded()
    {
        var handles = new nint[MostModules];
        fixed (nint* first = handles)
        {
            _ = K32EnumProcessModules(process: -1, first, MostModules * sizeof(nint), out _);
        }

        return [.. handles.Select(From).OfType<Image>()];
    }

    /// <summary>The lowest bits of a handle mark a library that was loaded only as data.</summary>
    public static PeImage? From(nint handle) =>
        handle != 0 && (handle & 3) == 0 ? new(handle) : null;

    public override List<Import> FindImports(Predicate<string> isWanted)
    {
        List<Import> imports = [];
        foreach (var library in ImportedLibraries().Where(library => library.Names != 0))
        {
            var slot = (nint*)(start + library.Addresses);
            for (var entry = (long*)(start + library.Names); *entry != 0; entry++, slot++)
            {
                // A negative entry is a number. A name comes after a hint of two bytes.
                if (
                    *entry > 0
                    && Marshal.PtrToStringAnsi(start + (nint)(*entry) + 2) is { } name
                    && isWanted(name)
                )
                {
                    imports.Add(new(name, (nint)slot, *slot, IsReadOnly: true));
                }
            }
        }

        return imports;
    }

    private PEHeader ReadHeader()
    {
        // The size is among what is read. Nothing beyond the headers is touched.
        using var image = new UnmanagedMemoryStream((byte*)start, int.MaxValue);
        return new PEHeaders(image, 0, isLoadedImage: true).PEHeader!;
    }

    private List<ImportedLibrary> ImportedLibraries()
    {
        List<ImportedLibrary> libraries = [];
        var offset = Header.ImportTableDirectory.RelativeVirtualAddress;
        for (var next = (ImportedLibrary*)(start + offset); offset != 0 && next->Name != 0; next++)
        {
            libraries.Add(*next);
        }

        return libraries;
    }

    [LibraryImport("kernel32.dll")]
    private static partial int K32EnumProcessModules(
        nint process,
        nint* handles,
        int size,
        out int needed
    );

    [LibraryImport("kernel32.dll")]
    private static partial int GetModuleFileNameW(nint handle, char* buffer, int size);

    [LibraryImport("kernel32.dll")]
    private static partial nint GetModuleHandleA(nint name);

    /// <summary><c>IMAGE_IMPORT_DESCRIPTOR</c>. Its places are offsets into the image.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct ImportedLibrary(
        int Names,
        int Time,
        int Forwarders,
        int Name,
        int Addresses
    );
}
