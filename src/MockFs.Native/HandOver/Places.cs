using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// The scratch places: the temp, output and starting directories. A hand-over writes to the disk
/// only in these.
/// </summary>
internal sealed class Places
{
    private readonly string[] all;

    /// <param name="temp">The temp directory.</param>
    /// <param name="others">The output and starting directories.</param>
    public Places(string temp, string[] others)
    {
        // A root, and a folder that is or holds the home, have too much of value to be scratch places.
        var home = RealDisk.Run(() =>
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile)
        );
        home = home.Length == 0 ? home : RealName(home);
        Temp = RealName(temp);
        Others =
        [
            .. others
                .Select(RealName)
                .Where(place =>
                    Path.GetPathRoot(place) != place
                    && !Mount.IsWithin(home, place, Mount.DiskComparison)
                )
                .Distinct(),
        ];
        all = [Temp, .. Others];
    }

    /// <summary>Compares names as the disk does.</summary>
    public static StringComparer Comparer { get; } =
        StringComparer.FromComparison(Mount.DiskComparison);

    public string Temp { get; }

    public string[] Others { get; }

    /// <summary>Whether a folder, named without links, is one of them or below one.</summary>
    public bool Include(string folder) => SystemPlaces.IsAnyOf(folder, all);

    /// <summary>Whether one of them is at or below a folder.</summary>
    public bool AreBelow(string folder) =>
        Array.Exists(all, place => Mount.IsWithin(place, folder, Mount.DiskComparison));

    private static string RealName(string path) =>
        Links.Follow(Path.TrimEndingDirectorySeparator(path), Intent.Read);
}
