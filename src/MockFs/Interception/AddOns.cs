using System.Reflection;

namespace MockFs.Interception;

/// <summary>The other packages that work inside the core. Referencing one is all that it takes, so the core looks for them by name.</summary>
internal static class AddOns
{
    public const string Sqlite = "MockFs.Sqlite";
    public const string Native = "MockFs.Native";

    /// <summary>A method of the package's class <c>AddOn</c>. Null if the program does not reference the package.</summary>
    /// <exception cref="PlatformNotSupportedException">The package was built with another core.</exception>
    public static T? Find<T>(string package, string method)
        where T : Delegate
    {
        var assemblies = AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string ?? "";
        if (
            !assemblies.Contains(
                $"{Path.DirectorySeparatorChar}{package}.dll",
                StringComparison.Ordinal
            )
        )
        {
            return null;
        }

        var addOn = Assembly.Load(package);
        SameBuild.Require(typeof(AddOns).Assembly, addOn);
        return addOn
            .GetType($"{package}.AddOn", throwOnError: true)!
            .GetMethod(method)!
            .CreateDelegate<T>();
    }
}
