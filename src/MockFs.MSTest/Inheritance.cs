using System.Reflection;
using HarmonyLib;
using MockFs.Frameworks;

namespace MockFs;

/// <summary>
/// Passes a mock on from a base class, or an overridden method, to a test that has only MSTest's own
/// attribute. MockFs's cannot be inherited, since MSTest allows a test only one of each kind.
/// </summary>
internal static class Inheritance
{
    /// <summary>Hooks the test classes of each loaded assembly in which a test inherits its mock.</summary>
    public static void CoverInheritingClasses()
    {
        var framework = typeof(TestClassAttribute).Assembly.GetName().Name;
        foreach (var assembly in AppDomain.CurrentDomain.GetAssemblies())
        {
            if (
                Array.Exists(assembly.GetReferencedAssemblies(), used => used.Name == framework)
                && Array.Exists(AccessTools.GetTypesFromAssembly(assembly), InheritsMock)
            )
            {
                TestClassHook.Cover(assembly);
            }
        }
    }

    public static IMockAttribute? FindOnBase(Type type) =>
        BasesOf(type).Select(Nearest.On).FirstOrDefault(attribute => attribute is not null);

    public static IMockAttribute? FindOnOverridden(MethodInfo method) =>
        OverriddenBy(method).Select(Nearest.On).FirstOrDefault(attribute => attribute is not null);

    /// <summary>It creates no attribute, since it runs while the first one is being made.</summary>
    private static bool InheritsMock(Type type)
    {
        try
        {
            return type.IsDefined(typeof(TestClassAttribute), inherit: false)
                && (
                    BasesOf(type).Any(AsksForMock)
                    || type.GetMethods().SelectMany(OverriddenBy).Any(AsksForMock)
                );
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // MSTest cannot run a class whose dependencies are missing either.
            return false;
        }
    }

    private static bool AsksForMock(MemberInfo member) =>
        member.IsDefined(typeof(MockFsTestClassAttribute), inherit: false)
        || member.IsDefined(typeof(MockFsTestMethodAttribute), inherit: false);

    private static IEnumerable<Type> BasesOf(Type type)
    {
        for (var next = type.BaseType; next is not null; next = next.BaseType)
        {
            yield return next;
        }
    }

    private static IEnumerable<MethodInfo> OverriddenBy(MethodInfo method)
    {
        var original = method.GetBaseDefinition();
        if (original.DeclaringType == method.DeclaringType)
        {
            return [];
        }

        return BasesOf(method.DeclaringType!)
            .SelectMany(AccessTools.GetDeclaredMethods)
            .Where(older => older.GetBaseDefinition().HasSameMetadataDefinitionAs(original));
    }
}
