using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using MockFs.Interception;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>Lets a native library be loaded from a file that only memory has.</summary>
internal static class LoadedPaths
{
    private const string ForWhom = "the system's loader";

    /// <summary>Hands the file over, with the others in its folder, which it may need. Returns the path to load instead, if it is lent.</summary>
    public static string? Prepare(string given)
    {
        // The loader searches for a bare name by itself.
        if (
            Router.Active is not { } mount
            || Path.GetFileName(given) == given
            || given.Contains('\0')
        )
        {
            return null;
        }

        var path = OperatingSystem.IsWindows()
            ? Windows.MockPath.FullPathOf(given)
            : mount.GetFullPath(given);
        if (mount.Loans is null && mount.OwnershipOf(path) != Ownership.Entry)
        {
            return null;
        }

        var lent = Gate.Rule(new(path, Use.Read, () => ForWhom), mount).OtherPath;
        if (
            mount.Overlay?.HandOver is Scratch scratch
            && Path.GetDirectoryName(path) is { } folder
            && folder != KnownFolders.Temp
        )
        {
            scratch.TryGiveAllIn(folder, () => ForWhom);
        }

        return lent;
    }

    /// <summary>
    /// On Windows the runtime loads assemblies with the same call as libraries, and no hook may run
    /// then. So the managed ways to load a library are hooked instead.
    /// </summary>
    public static void HookOnWindows()
    {
        var prefix = typeof(LoadedPaths).GetMethod(
            nameof(BeforeLoad),
            BindingFlags.NonPublic | BindingFlags.Static
        );
        var loads = typeof(NativeLibrary)
            .GetMethods()
            .Where(method => method.Name is "Load" or "TryLoad");
        foreach (var method in loads)
        {
            Patches.Apply(method, new(prefix) { IsOptional = true });
        }

        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => LoadFromMemory(name);
    }

    /// <summary>Harmony gives a parameter of this name the method's first argument.</summary>
    private static void BeforeLoad(ref string? __0)
    {
        if (!string.IsNullOrWhiteSpace(__0))
        {
            __0 = Prepare(__0) ?? __0;
        }
    }

    /// <summary>For an import whose library the runtime has not found on the disk.</summary>
    private static nint LoadFromMemory(string name)
    {
        var path = Path.Combine(AppContext.BaseDirectory, name);
        var own = Array.Find([path, $"{path}.dll"], file =>
            Router.Active?.OwnershipOf(file) == Ownership.Entry
        );
        return own is not null && NativeLibrary.TryLoad(own, out var library) ? library : 0;
    }
}
