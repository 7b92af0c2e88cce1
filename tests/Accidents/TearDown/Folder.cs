namespace Accidents;

/// <summary>The real folders that a tear-down would delete if it ran on the disk.</summary>
public static class Folder
{
    /// <summary>Leaves a real note that it was called.</summary>
    public static void Delete(string name)
    {
        var root = Environment.GetEnvironmentVariable("ACCIDENT_FOLDER");
        Mock.Bypass(() => File.WriteAllText(Path.Join(root, $"{name}.ran"), ""));
        if (Directory.Exists(Path.Join(root, name)))
        {
            Directory.Delete(Path.Join(root, name), recursive: true);
        }
    }

    public static void Fail() => throw new InvalidOperationException("on purpose");
}
