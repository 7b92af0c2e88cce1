namespace MockFs.Tests.Support;

/// <summary>Short ways to write and compare what tests see.</summary>
internal static class Shorthand
{
    /// <summary>A mode in octal, which C# has no literal for.</summary>
    public static UnixFileMode Mode(string octal) => (UnixFileMode)Convert.ToInt32(octal, 8);

    /// <summary>A path from <paramref name="root"/>, with <c>/</c>.</summary>
    public static string Relative(string root, string path) =>
        Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>Everything below a directory, as System.IO lists it, sorted.</summary>
    public static string[] Listing(string root = ".") =>
        [
            .. Directory
                .GetFileSystemEntries(root, "*", SearchOption.AllDirectories)
                .Select(path => Relative(root, path))
                .Order(StringComparer.Ordinal),
        ];

    public static string Describe(Exception exception) =>
        $"{exception.GetType().Name} {exception.HResult:X} {exception.Message}";

    /// <summary>The exception that an action throws, described, or "ok".</summary>
    public static string Outcome(Action action)
    {
        try
        {
            action();
            return "ok";
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return Describe(exception);
        }
    }
}
