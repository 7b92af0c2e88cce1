using MockFs.Children;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>Says what a confined child may change.</summary>
internal static class Cells
{
    private static readonly string[] Devices =
    [
        "/dev/null",
        "/dev/zero",
        "/dev/full",
        "/dev/random",
        "/dev/urandom",
        "/dev/tty",
        "/dev/ptmx",
        "/dev/pts",
        "/dev/stdout",
        "/dev/stderr",
    ];

    /// <summary>.NET keeps its named mutexes here whatever the temp directory is, and NuGet needs one.</summary>
    private const string RuntimeFolder = "/tmp/.dotnet";

    /// <summary>See <see cref="Confinement.MakeCell"/>.</summary>
    public static ICell Make(Mount? mount)
    {
        var cell = new Landlock();
        foreach (var path in Devices.Concat(FindPlaces(mount)))
        {
            cell.Allow(path);
        }

        return cell;
    }

    /// <summary>A mock's lent folders are among its paths that pass through.</summary>
    private static IEnumerable<string> FindPlaces(Mount? mount)
    {
        var places = Places.AtStart;
        var handedOver = (mount?.HandOver as Scratch)?.Tops ?? [];
        return
        [
            places.Temp,
            .. Disk.Host.Look(RuntimeFolder) is { IsDirectory: true }
                ? [RuntimeFolder]
                : Array.Empty<string>(),
            .. places.Output is { } output ? [output] : Array.Empty<string>(),
            .. Guard.Allowed,
            .. mount?.Passthrough ?? [],
            .. handedOver
                .Where(top => !places.IsInTemp(top.Path) && IsStillThere(top))
                .Select(top => top.Path),
        ];
    }

    /// <summary>A rule on a link would be one on its target.</summary>
    private static bool IsStillThere(Top top) =>
        Disk.Host.Look(top.Path) is { LinkTarget: null } real && real.Identity == top.Identity;
}
