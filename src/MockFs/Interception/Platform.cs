using System.Runtime.CompilerServices;

namespace MockFs.Interception;

/// <summary>Which runtimes and JIT settings patches can last on.</summary>
internal static class Platform
{
    /// <summary>Each major version brings native calls that could reach the disk, so a newer one is refused.</summary>
    public const int NewestTested = 11;

    /// <summary>Harmony can hook this JIT and older ones, to put a patch back when a hot method is compiled again.</summary>
    public const int NewestHooked = 10;

    /// <summary>Whether the runtime may compile a method a second time. It decides once, as the process starts.</summary>
    public static bool IsTiered { get; } =
        ReadTiering(
            Variable("DOTNET_TieredCompilation") ?? Variable("COMPlus_TieredCompilation"),
            AppContext.GetData("System.Runtime.TieredCompilation") as string
        );

    public static void Check() =>
        Check(RuntimeFeature.IsDynamicCodeSupported, Environment.Version.Major, IsTiered);

    public static void Check(bool hasJit, int major, bool isTiered)
    {
        if (!hasJit)
        {
            throw new PlatformNotSupportedException(
                "the process has no JIT, as under Native AOT. Run the tests on the ordinary runtime"
            );
        }

        if (major > NewestTested)
        {
            throw new PlatformNotSupportedException(
                $"this version of MockFs supports .NET 8 to {NewestTested}, and .NET {major} may reach the disk in ways that it does not know. Update MockFs"
            );
        }

        if (major > NewestHooked && isTiered)
        {
            throw new PlatformNotSupportedException(
                $"on .NET {major}, tiered compilation would undo the patches. Add <TieredCompilation>false</TieredCompilation> to the project, "
                    + "and do not set DOTNET_TieredCompilation to 1"
            );
        }
    }

    /// <summary>The variable wins over the runtime config. A value that is not plainly "off" counts as "on", which is the safe mistake.</summary>
    public static bool ReadTiering(string? variable, string? setting) =>
        variable is { Length: > 0 } ? variable.TrimStart('0').Length > 0 : setting != "false";

    /// <summary>On Unix, .NET keeps a program's changes to its environment apart from the one that the runtime read.</summary>
    private static string? Variable(string name) =>
        OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable(name)
            : UnixApi.Native.GetStartingVariable(name);
}
