using static Build.Shell;

namespace Build;

/// <summary>Makes the NuGet packages.</summary>
internal static class Packages
{
    private static bool isPacked;

    public static string Folder { get; } = Path.GetFullPath("artifacts/packages");

    public static void Pack()
    {
        if (!isPacked)
        {
            Dotnet("pack", "MockFs.sln", "-c", "Release", "-o", Folder);
            isPacked = true;

            // Every pack has the same version, so the cache that the samples and suites restore into must forget the last one.
            Array.ForEach(Directory.CreateDirectory("artifacts/samples/cache").GetDirectories("mockfs*"), package => package.Delete(recursive: true));
        }
    }
}
