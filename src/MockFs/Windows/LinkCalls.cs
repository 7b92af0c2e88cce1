using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Symbolic and hard links. A mock needs no privilege to make them. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class LinkCalls
{
    private const int TargetIsDirectory = 1;
    private const uint GetReparsePoint = 0x9_00A8;

    public static byte? CreateSymbolicLinkW(ref char* name, char* target, int flags)
    {
        using var path = new MockPath(ref name, Intent.Change);
        var text = Syntax.WithoutDevicePrefix(
            MemoryMarshal.CreateReadOnlySpanFromNullTerminated(target)
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var isDirectory = (flags & TargetIsDirectory) != 0;
        return (byte)
            LastError.Result(volume.CreateSymlink(path.Text, text.ToString(), isDirectory));
    }

    public static int? CreateHardLinkW(ref char* newName, ref char* existingName, nint security)
    {
        using var joined = MockPath.Join(existingName, newName);
        using var link = new MockPath(ref newName, Intent.Change);
        using var existing = new MockPath(ref existingName, Intent.Change);
        if (link.Volume != existing.Volume)
        {
            return LastError.Result(Error.CrossDevice);
        }

        return link.Volume is { } volume
            ? LastError.Result(volume.Link(existing.Text, link.Text))
            : null;
    }

    public static int? DeviceIoControl(
        ref nint handle,
        uint code,
        void* input,
        int inputSize,
        LinkData* output,
        int outputSize,
        int* count,
        nint request
    )
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        if (code != GetReparsePoint)
        {
            return LastError.Result(Win32Error.InvalidParameter);
        }

        if (file.File.Node is not LinkNode { Target: var target })
        {
            return LastError.Result(Win32Error.NotAReparsePoint);
        }

        var isRelative = !Path.IsPathFullyQualified(target);
        var text = MemoryMarshal.AsBytes(
            (isRelative ? target : Native.WithPrefix(@"\??\", target)).AsSpan()
        );
        if (!text.TryCopyTo(new Span<byte>(output + 1, outputSize - sizeof(LinkData))))
        {
            return LastError.Result(Win32Error.InsufficientBuffer);
        }

        // The data's size does not count the tag and the size itself.
        *count = sizeof(LinkData) + text.Length;
        *output = new(
            Tag: LinkData.SymlinkTag,
            DataBytes: (ushort)(*count - 8),
            Reserved: 0,
            TargetOffset: 0,
            TargetBytes: (ushort)text.Length,
            LabelOffset: 0,
            LabelBytes: (ushort)text.Length,
            IsRelative: isRelative ? 1 : 0
        );
        return LastError.Result(Win32Error.Success);
    }

    public static int? GetFinalPathNameByHandleW(ref nint handle, char* buffer, int size, int flags)
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        lock (file.Volume.Gate)
        {
            return MockPath.Write(Native.LongPath(file.File.Path), buffer, size);
        }
    }

    /// <summary>A mock has no mount points.</summary>
    public static int? DeleteVolumeMountPointW(ref char* name)
    {
        using var path = new MockPath(ref name, Intent.Change);
        return path.Volume is null ? null : LastError.Result(Win32Error.NotAReparsePoint);
    }
}
