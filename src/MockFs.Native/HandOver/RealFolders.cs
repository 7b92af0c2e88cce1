using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>Says how the real folders that a library is about to list differ from what the tests see. Call it with the volume's lock held.</summary>
internal static class RealFolders
{
    /// <summary>The real folder at which a walk has ended and, if asked, those below it that memory knows anything of.</summary>
    public static IEnumerable<Shadow> At(Walk walk, bool isDeep) =>
        walk is { HasArrived: true, End.Shadow: { } top } ? At(top, isDeep) : [];

    public static bool HasDeletedEntry(Shadow folder) =>
        folder.Children.Any(child => !child.IsInPlace && folder.Directory.Find(child.Name) is null);

    /// <summary>The paths of the entries that the tests have added to a real folder.</summary>
    public static IEnumerable<string> OwnPathsIn(Shadow folder) =>
        folder
            .Directory.Known.Where(entry => folder.Find(entry.Name) is null)
            .Select(entry => Path.Join(folder.Path, entry.Name));

    private static IEnumerable<Shadow> At(Shadow top, bool isDeep)
    {
        if (top is not { IsInPlace: true, Entry.Node: DirectoryNode })
        {
            return [];
        }

        return isDeep ? top.Children.SelectMany(child => At(child, isDeep)).Prepend(top) : [top];
    }
}
