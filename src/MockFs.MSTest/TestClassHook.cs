using System.Reflection;
using HarmonyLib;

namespace MockFs;

/// <summary>
/// Makes every <c>[TestClass]</c> hand its tests to a <see cref="MockingExecutor"/>. MSTest has no extension point for a whole
/// assembly that can wrap a test: its global hooks cannot add to the result, and are skipped after a constructor throws.
/// </summary>
internal static class TestClassHook
{
    private static readonly HashSet<Assembly> Covered = [];
    private static readonly HashSet<MethodInfo> Patched = [];

    public static void Cover(Assembly assembly)
    {
        lock (Covered)
        {
            if (!Covered.Add(assembly))
            {
                return;
            }

            try
            {
                foreach (var chooser in Choosers(assembly).Where(Patched.Add))
                {
                    new Harmony("MockFs.MSTest").Patch(
                        chooser,
                        postfix: new(typeof(TestClassHook), nameof(Wrap))
                    );
                }
            }
            catch (Exception exception)
            {
                // MSTest swallows what an attribute's constructor throws, and would run the tests on the disk.
                Environment.FailFast(
                    $"MockFs could not give mocks to the test classes of {assembly.GetName().Name}.",
                    exception
                );
            }
        }
    }

    /// <summary>The method of each class attribute in use, since an override need not call its base.</summary>
    private static IEnumerable<MethodInfo> Choosers(Assembly assembly) =>
        from type in AccessTools.GetTypesFromAssembly(assembly)
        where type.IsDefined(typeof(TestClassAttribute), inherit: true)
        from attribute in type.GetCustomAttributes<TestClassAttribute>(inherit: true)
        select attribute
            .GetType()
            .GetMethod(
                nameof(TestClassAttribute.GetTestMethodAttribute),
                [typeof(TestMethodAttribute)]
            )!
            .GetDeclaredMember();

    private static void Wrap(TestMethodAttribute? __0, ref TestMethodAttribute? __result) =>
        __result = MockingExecutor.Around(__result ?? __0, ofClass: null);
}
