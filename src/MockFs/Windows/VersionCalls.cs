using System.Reflection.PortableExecutable;
using MockFs.Routing;

namespace MockFs.Windows;

/// <summary>
/// What <see cref="System.Diagnostics.FileVersionInfo"/> reads by path: a program's version resource. Windows then parses
/// that block itself. See <see cref="WindowsEdge"/>.
/// </summary>
internal static unsafe class VersionCalls
{
    private const int VersionResource = 16;

    public static int? GetFileVersionInfoSizeExW(int flags, ref char* name, int* ignored) =>
        Read(ref name) is { } block
            // Windows wants as much again behind the block, to convert its strings in.
            ? LastError.Return(
                block.Length == 0 ? 0 : (block.Length * 2) + 4,
                block.Length == 0 ? Win32Error.NoVersionResource : Win32Error.Success
            )
            : null;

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
        return LastError.Result(
            block.Length > 0 && block.AsSpan().TryCopyTo(new Span<byte>(buffer, size))
                ? Win32Error.Success
                : Win32Error.NoVersionResource
        );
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
            using var image = new PEReader(
                new FileStream(
                    path.Text.ToString(),
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite | FileShare.Delete
                )
            );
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
        const int CountsOffset = 12;
        var reader = image.GetSectionData(table).GetReader();
        for (var level = 0; level < 3; level++)
        {
            reader.Offset += CountsOffset;
            int? child = null;
            for (
                var left = reader.ReadUInt16() + reader.ReadUInt16();
                left > 0 && child is null;
                left--
            )
            {
                var (id, offset) = (reader.ReadInt32(), reader.ReadInt32() & int.MaxValue);
                child = level > 0 || id == VersionResource ? offset : null;
            }

            if (child is null)
            {
                return [];
            }

            reader.Offset = child.Value;
        }

        return image.GetSectionData(reader.ReadInt32()).GetReader().ReadBytes(reader.ReadInt32());
    }
}
