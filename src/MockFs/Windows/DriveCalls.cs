using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>What <see cref="DriveInfo"/> asks. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class DriveCalls
{
    internal const uint VolumeNumber = 0x4D6F_636B;

    private const int MaxNameLength = 255;
    private const int PreservesCaseAndEncrypts = 0x2_0006;

    public static int? GetLogicalDrives()
    {
        if (Router.Active is not { Overlay: null, Volume: var volume })
        {
            return null;
        }

        lock (volume.Gate)
        {
            var drives = volume.RootSource is null ? 0 : Native.GetLogicalDrives();
            foreach (var root in volume.Roots)
            {
                if (root.Entry.Name is [var letter, ':', ..])
                {
                    drives |= 1 << (char.ToUpperInvariant(letter) - 'A');
                }
            }

            return drives;
        }
    }

    public static DriveType? GetDriveTypeW(ref char* name)
    {
        using var path = new MockPath(ref name, Intent.Read, Reach.Node);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        if (volume.FindDrive(path.Text, out var drive) != Error.None)
        {
            return DriveType.NoRootDirectory;
        }

        return drive.Spec?.Type ?? DriveType.Fixed;
    }

    public static int? GetDiskFreeSpaceExW(ref char* name, long* available, long* total, long* free)
    {
        using var path = new MockPath(ref name, Intent.Read, Reach.Node);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.FindDrive(path.Text, out var drive);
        *available = *free = drive.Free;
        *total = drive.Capacity;
        return LastError.Result(error);
    }

    public static int? GetVolumeInformationW(
        ref char* name,
        char* label,
        int labelSize,
        uint* number,
        int* maxNameLength,
        int* features,
        char* format,
        int formatSize
    )
    {
        using var path = new MockPath(ref name, Intent.Read, Reach.Node);
        if (path.Volume is not { } volume)
        {
            return null;
        }

        var error = volume.FindDrive(path.Text, out var drive);
        MockPath.Write(drive.Spec?.Label ?? "", label, labelSize);
        MockPath.Write(volume.Traits.Format, format, formatSize);
        Give((int*)number, (int)VolumeNumber);
        Give(maxNameLength, MaxNameLength);
        Give(features, PreservesCaseAndEncrypts);
        return LastError.Result(error);

        static void Give(int* wanted, int value)
        {
            if (wanted is not null)
            {
                *wanted = value;
            }
        }
    }
}
