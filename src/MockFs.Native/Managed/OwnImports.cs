using System.Reflection;
using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>Keeps the imports of MockFs itself real. The runtime does not say for whom it looks up a function, but it asks that assembly's resolver just before.</summary>
internal static class OwnImports
{
    [ThreadStatic]
    private static bool isNext;

    /// <summary>Call it before any look-up is hooked.</summary>
    public static void Start()
    {
        foreach (var assembly in new[] { typeof(Mock).Assembly, typeof(OwnImports).Assembly })
        {
            NativeLibrary.SetDllImportResolver(assembly, (_, _, _) =>
            {
                isNext = !Thunks.AreSkipped;
                return 0;
            });
        }

        if (OperatingSystem.IsWindows())
        {
            BindDotNets();
        }
    }

    /// <summary>Whether the look-up that this thread is making is for one of them. Ask once for each.</summary>
    public static bool TakeTurn()
    {
        var isOwn = isNext;
        isNext = false;
        return isOwn;
    }

    /// <summary>
    /// Binds .NET's own imports before the look-up is hooked. On Windows it imports the same
    /// functions as any library. A hook would let its calls through, but has to read the stack for
    /// that.
    /// </summary>
    private static void BindDotNets()
    {
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static;
        var kernel32 = typeof(object).Assembly.GetType("Interop+Kernel32");
        foreach (var method in kernel32?.GetMethods(Any) ?? [])
        {
            if (!method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
            {
                continue;
            }

            var name = method.GetCustomAttribute<DllImportAttribute>()?.EntryPoint ?? method.Name;
            if (ManagedImports.Includes(name))
            {
                Marshal.Prelink(method);
            }
        }
    }
}
