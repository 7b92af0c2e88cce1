using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using HarmonyLib;

namespace MockFs.Probe;

/// <summary>What other code in a test process may do to the patches. The folder holds a real file, which must stay.</summary>
internal static class Neighbours
{
    private static int calls;

    /// <summary>A method that MockFs re-emits, since it makes the native call that deletes.</summary>
    private static MethodInfo Unlink =>
        OperatingSystem.IsWindows()
            ? Interop("Kernel32", "DeleteFilePrivate")
            : Interop("Sys", "Unlink");

    public static string Run(string neighbour, string folder)
    {
        var file = Path.Join(folder, "real");
        switch (neighbour)
        {
            case "unpatches-all":
                Patch();
                using (Mock.Install(new() { [file] = "mock" }))
                {
                    new Harmony("other").UnpatchAll();
                    File.Delete(file);
                }

                break;
            case "patches-before":
                Patch();
                break;
            case "patches-after":
                Mock.Install().Dispose();
                Patch();
                break;
            case "has-its-own-harmony":
                Mock.Install().Dispose();
                PatchWithASecondCopy();
                return Should.Throw<PlatformNotSupportedException>(() => Mock.Install()).Message;
            case "emits-a-bad-token":
                Mock.Install().Dispose();
                return RunABadToken();
        }

        DeleteUnderAMock(file);
        return $"calls: {calls}";
    }

    public static void Count() => calls++;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void DeleteUnderAMock(string file)
    {
        calls = 0;
        using var fs = Mock.Install(new() { [file] = "mock" });
        File.Delete(file);
        fs.Find(file).ShouldBeNull();
    }

    private static void Patch()
    {
        var harmony = new Harmony("neighbour");
        harmony.Patch(Unlink, prefix: new(Count));
        harmony.Patch(typeof(File).GetMethod(nameof(File.Delete)), postfix: new(Count));
    }

    private static void PatchWithASecondCopy()
    {
        // Under another name, as in a library that has merged Harmony into itself.
        var image = File.ReadAllBytes(typeof(Harmony).Assembly.Location);
        for (int at; (at = image.AsSpan().IndexOf("\00Harmony\0"u8)) >= 0; )
        {
            image[at + 1] = (byte)'1';
        }

        var copy = AssemblyLoadContext.Default.LoadFromStream(new MemoryStream(image));
        var harmony = Activator.CreateInstance(copy.GetType(typeof(Harmony).FullName), "second");
        var prefix = Activator.CreateInstance(
            copy.GetType(typeof(HarmonyMethod).FullName),
            typeof(Neighbours).GetMethod(nameof(Count))
        );
        harmony
            .GetType()
            .GetMethod(nameof(Harmony.Patch))
            .Invoke(harmony, [Unlink, prefix, null, null, null]);
    }

    private static string RunABadToken()
    {
        var method = new DynamicMethod("bad", null, null);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Call, 0x0600_7777);
        il.Emit(OpCodes.Ret);
        return $"threw {Should.Throw<Exception>(() => method.CreateDelegate<Action>()()).GetType().Name}";
    }

    private static MethodInfo Interop(string library, string name) =>
        typeof(object)
            .Assembly.GetType($"Interop+{library}")
            .GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static);
}
