using System.Xml.Linq;

namespace Build;

/// <summary>Makes projects that use the packages, away from the repository's own.</summary>
internal static class Projects
{
    /// <summary>Copies a folder of projects, without what has been built in it.</summary>
    public static void Copy(string source, string target)
    {
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var relative = Path.GetRelativePath(source, file);
            if (!relative.Split(Path.DirectorySeparatorChar).Intersect(["bin", "obj"]).Any())
            {
                Write(Path.Join(target, relative), File.ReadAllBytes(file));
            }
        }
    }

    public static string WriteSolution(string path, IEnumerable<string> projects)
    {
        var items = projects.Select(project => new XElement(
            "Project",
            new XAttribute("Path", project)
        ));
        File.WriteAllText(path, new XElement("Solution", items).ToString());
        return path;
    }

    /// <summary>The version that the repository uses.</summary>
    public static string VersionOf(string package) =>
        XElement
            .Load("Directory.Packages.props")
            .Descendants("PackageVersion")
            .Where(item => ((string)item.Attribute("Include")!).Split(';').Contains(package))
            .Select(item => (string)item.Attribute("Version")!)
            .Single()
            .Replace(
                "$(MockFsVersion)",
                XElement.Load("Directory.Build.props").Descendants("MockFsVersion").Single().Value
            );

    public static void Write(string path, string text) =>
        Write(path, System.Text.Encoding.UTF8.GetBytes(text));

    private static void Write(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
    }
}
