using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>
/// What <see cref="System.Diagnostics.FileVersionInfo"/> reads by path: a program's version resource. Windows then parses
/// that block itself. See <see cref="WindowsEdge"/>.
/// </summary>
internal static unsafe class VersionCalls
{
    private const int VersionResource = 16;

    public static int? GetFileVersionInfoSizeExW(int flags, ref char* name, int* ignored)
    {
        if (Read(ref name) is not { } block)
        {
            return null;
        }

        if (block.Length == 0)
        {
            return LastError.Return(0, Win32Error.NoVersionResource);
        }

        // Windows wants as much again behind the block, to convert its strings in.
        return LastError.Return((block.Length * 2) + 4, Win32Error.Success);
    }

    public static int? GetFileVersionInfoExW(
        int flags,
        ref char* name,
        int ignored,
        int size,
        byte* buffer
    )
    {
        if (Read(ref name) is not { } block)
        {
            return null;
        }

        new Span<byte>(buffer, size).Clear();
        var isCopied = block.Length > 0 && block.AsSpan().TryCopyTo(new Span<byte>(buffer, size));
        return LastError.Result(isCopied ? Win32Error.Success : Win32Error.NoVersionResource);
    }

    /// <summary>Null if the disk is to answer, and empty if the file has no version.</summary>
    private static byte[]? Read(ref char* name)
    {
        using var path = new MockPath(ref name, Intent.Read);
        if (path.Volume is null)
        {
            return null;
        }

        try
        {
            using var image = new PEReader(Disk.OpenStream(path.Text.ToString()));
            return image.PEHeaders.PEHeader?.ResourceTableDirectory is { Size: > 0 } table
                ? FindVersion(image, table.RelativeVirtualAddress)
                : [];
        }
        catch (Exception exception)
            when (exception
                    is BadImageFormatException
                        or IOException
                        or UnauthorizedAccessException
                        or ArgumentOutOfRangeException
            )
        {
            return [];
        }
    }

    /// <summary>Resources are a tree of three levels: type, name and language. The first name and language will do.</summary>
    private static byte[] FindVersion(PEReader image, int table)
    {
        var reader = image.GetSectionData(table).GetReader();
        for (var level = 0; level < 3; level++)
        {
            if (FindChild(ref reader, level == 0 ? VersionResource : null) is not { } child)
            {
                return [];
            }

            reader.Offset = child;
        }

        var block = image.GetSectionData(reader.ReadInt32()).GetReader();
        return block.ReadBytes(reader.ReadInt32());
    }

    /// <summary>
    /// Reads one directory of the tree, and returns the offset of the child with an id, or of the
    /// first if no id is given.
    /// </summary>
    private static int? FindChild(ref BlobReader reader, int? wantedId)
    {
        const int CountsOffset = 12;
        reader.Offset += CountsOffset;
        var count = reader.ReadUInt16() + reader.ReadUInt16();
        for (var i = 0; i < count; i++)
        {
            var id = reader.ReadInt32();
            var offset = reader.ReadInt32() & int.MaxValue;
            if (wantedId is null || id == wantedId)
            {
                return offset;
            }
        }

        return null;
    }
}
