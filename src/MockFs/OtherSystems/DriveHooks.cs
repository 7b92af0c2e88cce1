using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.OtherSystems;

/// <summary>What <see cref="DriveInfo"/> cannot ask of Unix: a drive's label and type, and a name that is a letter. See <see cref="PathHooks"/>.</summary>
internal static class DriveHooks
{
    public static bool GetDriveType(DriveInfo __instance, ref DriveType __result)
    {
        if (
            Find(__instance) is not var (volume, drive)
            || (drive?.Spec?.Type is null && !volume.Syntax.HasDrives)
        )
        {
            return true;
        }

        __result = drive is null ? DriveType.NoRootDirectory : drive.Spec?.Type ?? DriveType.Fixed;
        return false;
    }

    public static void GetVolumeLabel(DriveInfo __instance, ref string __result)
    {
        if (Find(__instance) is not var (volume, drive))
        {
            return;
        }

        if (drive is null && volume.Syntax.HasDrives)
        {
            throw new DriveNotFoundException(
                $"Could not find the drive '{__instance.Name}'. The drive might not be ready or might not be mapped."
            );
        }

        var unlabelled = volume.Syntax.HasDrives ? "" : __result;
        __result = drive?.Spec?.Label ?? unlabelled;
    }

    public static bool NormalizeDriveName(string __0, ref string? __result)
    {
        if (Router.Active?.Volume.Syntax is not WindowsSyntax syntax)
        {
            return true;
        }

        var name = __0 == "/" ? WindowsSyntax.FirstDrive : syntax.WithOwnRoot(__0);
        var isDrive = name is [_] or [_, ':', ..] && char.IsAsciiLetter(name[0]);
        __result = isDrive ? $"{name[0]}:/" : throw NoDrive("driveName");
        return false;

        static ArgumentException NoDrive(string parameter) =>
            new(
                @"Drive name must be a root directory (i.e. 'C:\') or a drive letter ('C').",
                parameter
            );
    }

    /// <summary>Null if the drive is not for a mock to describe. The drive itself is null if it is missing or ejected.</summary>
    private static (Volume Volume, Drive? Drive)? Find(DriveInfo info)
    {
        if (
            Router.Active is not { Overlay: null, Volume: var volume } mount
            || !mount.TryClaim(info.Name, Intent.Read)
        )
        {
            return null;
        }

        return (volume, volume.FindDrive(info.Name, out var drive) == Error.None ? drive : null);
    }
}
