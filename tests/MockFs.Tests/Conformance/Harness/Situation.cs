namespace MockFs.Tests.Conformance;

/// <summary>
/// Says what a call's paths lead to, as in "open file, directory/", so that <see cref="KnownDifferences"/> can name a case
/// whatever the paths are. Each side is asked for itself, and the answers are compared like any others.
/// </summary>
internal static class Situation
{
    private const int SharingViolation = unchecked((int)0x8007_0020);

    /// <summary>Null unless the disk is Wine's, since no other needs it and looking moves access times.</summary>
    public static string Of(params string[] paths) =>
        Disk.IsWine
            ? string.Join(", ", paths.Select((path, index) => Describe(path, paths[..index])))
            : null;

    private static string Describe(string given, string[] earlier)
    {
        var path = Path.TrimEndingDirectorySeparator(given);
        var others = Array.ConvertAll(earlier, Path.TrimEndingDirectorySeparator);
        var info = new FileInfo(path);
        var kind =
            info.Exists
                ? $"{(info.IsReadOnly ? "read-only " : "")}{(IsOpen(path) ? "open " : "")}file"
            : Directory.Exists(path)
                ? $"{(Directory.GetFiles(path, "*", SearchOption.AllDirectories).Any(IsOpen) ? "open " : "")}directory"
            : Directory.Exists(info.DirectoryName) ? "missing"
            : File.Exists(info.DirectoryName) ? "below a file"
            : "nowhere";
        var relation =
            others.Contains(path, StringComparer.OrdinalIgnoreCase) ? "same "
            : others.Any(other => path.StartsWith(other + '\\', StringComparison.OrdinalIgnoreCase))
                ? "inner "
            : "";
        var isRecased =
            earlier.Length > 0
            && Path.Exists(path)
            && !Directory.GetFileSystemEntries(info.DirectoryName).Contains(path);
        return $"{relation}{(isRecased ? "recased " : "")}{kind}{(path == given ? "" : "/")}";
    }

    private static bool IsOpen(string path)
    {
        try
        {
            File.OpenHandle(path, share: FileShare.None).Dispose();
            return false;
        }
        catch (IOException exception) when (exception.HResult == SharingViolation)
        {
            return true;
        }
    }
}
