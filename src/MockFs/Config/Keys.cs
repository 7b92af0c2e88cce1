namespace MockFs.Config;

/// <summary>The keys of a <see cref="MockTree"/>, which use <c>/</c> on every system.</summary>
internal static class Keys
{
    public static string Join(string parent, string key) =>
        parent.Length == 0 || parent.EndsWith('/') ? parent + key : $"{parent}/{key}";

    public static string Of(string path) => path.Replace(Path.DirectorySeparatorChar, '/');
}
