using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>The names in the host's root, which a <see cref="WindowsSyntax"/> must leave to the runtime and the tools.</summary>
internal static class HostFolders
{
    /// <summary>The syntax of a mock with <see cref="MockOptions.WindowsPaths"/>, on this system.</summary>
    public static Syntax WindowsPaths { get; } =
        Syntax.Host.HasDrives ? Syntax.Host : new WindowsSyntax(RealDisk.Run(List));

    private static string[] List() =>
        Array.ConvertAll(Directory.GetDirectories("/"), path => path[1..]);
}
