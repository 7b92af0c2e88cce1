using System.Text;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>What <see cref="DriveInfo"/> asks. See <see cref="UnixEdge"/>.</summary>
internal static unsafe class DriveCalls
{
    private const long FormatIsNamed = -1;

    /// <summary>Harmony cannot re-emit a call that takes a function pointer, so this one makes the real call itself.</summary>
    public static int GetAllMountPoints(nint onFound, void* context)
    {
        if (Router.Active is not { } mount || mount.Overlay is not null)
        {
            return Native.GetAllMountPoints(onFound, context);
        }

        string[] paths;
        lock (mount.Volume.Gate)
        {
            paths = [.. MountPointsOf(mount.Volume)];
        }

        foreach (var path in paths)
        {
            fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
            {
                ((delegate* unmanaged<void*, byte*, void>)onFound)(context, name);
            }
        }

        return 0;
    }

    public static int? GetSpaceInfoForMountPoint(ref byte* name, MountSpace* space)
    {
        using var path = new MockPath(
            ref name,
            Intent.Read,
            stackalloc char[MockPath.BufferSize],
            Reach.Node
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.FindDrive(path.Text, out var drive);
        *space = new(drive.Free, drive.Free, drive.Capacity);
        return Errno.Result(error);
    }

    public static int? GetFileSystemTypeNameForMountPoint(
        ref byte* name,
        byte* format,
        int size,
        long* formatType
    )
    {
        using var path = new MockPath(
            ref name,
            Intent.Read,
            stackalloc char[MockPath.BufferSize],
            Reach.Node
        );
        if (path.Volume is not { } volume)
        {
            return null;
        }

        *formatType = FormatIsNamed;
        MockPath.TryWrite(volume.Traits.Format, format, size);
        return Errno.Result(volume.CheckAccess(path.Text, Permission.None));
    }

    /// <summary>.NET 8 and 9's name for <see cref="GetFileSystemTypeNameForMountPoint"/>.</summary>
    public static int? GetFormatInfoForMountPoint(
        ref byte* name,
        byte* format,
        int size,
        long* formatType
    ) => GetFileSystemTypeNameForMountPoint(ref name, format, size, formatType);

    private static IEnumerable<string> MountPointsOf(Volume volume)
    {
        if (!volume.Syntax.HasDrives)
        {
            return volume.Drives.Select(drive => drive.Top?.Entry.GetPath() ?? "/").Distinct();
        }

        var letters = volume
            .Roots.Select(root => root.Entry.Name)
            .Where(name => name is [_, ':', ..]);
        return letters.Select(name => name.ToUpperInvariant()).Order(StringComparer.Ordinal);
    }
}
