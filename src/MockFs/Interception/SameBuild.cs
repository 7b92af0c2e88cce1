using System.Reflection;

#if ADD_ON
namespace MockFs.AddOns;

#else
namespace MockFs.Interception;

#endif
/// <summary>
/// An add-on uses the core's internals, so the two must be of one build. Each has its own copy of this class and checks the other,
/// since either may be the older one.
/// </summary>
internal static class SameBuild
{
    /// <exception cref="PlatformNotSupportedException">They are not.</exception>
    public static void Require(Assembly core, Assembly addOn)
    {
        if (VersionOf(core) != VersionOf(addOn))
        {
            throw new PlatformNotSupportedException(
                $"{addOn.GetName().Name} {VersionOf(addOn)} works only with the MockFs that it was built with, and this is MockFs {VersionOf(core)}. "
                    + "Give all MockFs packages the same version, and if they have that, clear them out of NuGet's cache"
            );
        }
    }

    /// <summary>It ends in the commit, if the build knew that.</summary>
    private static string? VersionOf(Assembly assembly) =>
        assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
}
