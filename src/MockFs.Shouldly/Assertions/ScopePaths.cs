namespace MockFs.Assertions;

/// <summary>Resolves the paths that a test gives to an assertion.</summary>
internal static class ScopePaths
{
    /// <summary>The full path by the mock's current directory, whichever flow asks.</summary>
    public static string FullPath(this MockScope scope, string path)
    {
        using (scope.Enter())
        {
            return Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        }
    }
}
