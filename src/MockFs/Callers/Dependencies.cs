using System.Text.Json;

namespace MockFs.Callers;

/// <summary>
/// What the program's <c>.deps.json</c> says of its assemblies: which were built from projects, and
/// which came from packages. A test adapter that a build target copies in is neither.
/// </summary>
internal static class Dependencies
{
    private static readonly Lazy<Dictionary<string, Origin>> ByAssembly = new(
        Read,
        LazyThreadSafetyMode.PublicationOnly
    );

    public static bool AreKnown => ByAssembly.Value.Count > 0;

    public static bool IsProject(string assembly) =>
        ByAssembly.Value.GetValueOrDefault(assembly)?.Type == "project";

    public static string? PackageOf(string assembly) =>
        ByAssembly.Value.GetValueOrDefault(assembly) is { Type: "package" } origin
            ? origin.Library
            : null;

    private static Dictionary<string, Origin> Read()
    {
        // The program's own file comes first, before those of the shared frameworks.
        var path = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
        try
        {
            using var file = File.OpenRead(path ?? "");
            using var document = JsonDocument.Parse(file);
            return Parse(document.RootElement);
        }
        catch (Exception)
        {
            // A program need not have the file. Fewer assemblies then count as tools.
            return [];
        }
    }

    private static Dictionary<string, Origin> Parse(JsonElement root)
    {
        var origins = new Dictionary<string, Origin>(StringComparer.OrdinalIgnoreCase);
        var targetName = root.GetProperty("runtimeTarget").GetProperty("name").GetString()!;
        var libraries = root.GetProperty("libraries");
        var target = root.GetProperty("targets").GetProperty(targetName);
        foreach (var library in target.EnumerateObject())
        {
            if (!library.Value.TryGetProperty("runtime", out var files))
            {
                continue;
            }

            var type = libraries.GetProperty(library.Name).GetProperty("type").GetString();
            foreach (var file in files.EnumerateObject())
            {
                origins[Path.GetFileNameWithoutExtension(file.Name)] = new(library.Name, type);
            }
        }

        return origins;
    }

    private sealed record Origin(string Library, string? Type);
}
