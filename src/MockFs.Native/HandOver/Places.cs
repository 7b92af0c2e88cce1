using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// The scratch places: the temp, output and starting directories, with no link in their paths. A hand-over writes to the disk only
/// in these.
/// </summary>
internal sealed class Places
{
    private readonly string[] all;

    private Places()
    {
        var home = RealDisk.Run(() =>
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile)
        );
        home = home.Length == 0 ? home : RealName(home);
        Temp = RealName(KnownFolders.Temp);
        Output = UnlessPrecious(AppContext.BaseDirectory);
        all =
        [
            .. new[] { Temp, Output, UnlessPrecious(RealDisk.GetFullPath(".")) }.OfType<string>(),
        ];

        // A root, and a folder that is or holds the home, have too much of value to be scratch places.
        string? UnlessPrecious(string path)
        {
            var place = RealName(path);
            var isPrecious = Path.GetPathRoot(place) == place || IsWithin(home, place);
            return isPrecious ? null : place;
        }
    }

    /// <summary>They are fixed before any test runs, since a test may change the variables that name them.</summary>
    public static Places AtStart { get; private set; } = null!;

    public string Temp { get; }

    public string? Output { get; }

    public IEnumerable<string> All => all.Distinct();

    public static void Fix() => AtStart = new();

    /// <summary>Whether a folder is one of them or below one.</summary>
    public bool Include(string folder) => SystemPlaces.IsAnyOf(folder, all);

    public bool IsInTemp(string path) => IsWithin(path, Temp);

    public bool IsInOutput(string path) => Output is not null && IsWithin(path, Output);

    /// <summary>Whether one of them is at or below a folder.</summary>
    public bool AreBelow(string folder) => Array.Exists(all, place => IsWithin(place, folder));

    private static bool IsWithin(string path, string folder) =>
        FullPaths.IsWithin(path, folder, FullPaths.Comparison);

    private static string RealName(string path) =>
        Links.Follow(Path.TrimEndingDirectorySeparator(path), Intent.Read);
}
