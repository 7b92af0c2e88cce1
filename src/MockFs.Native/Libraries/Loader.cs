using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>
/// Hooks the two calls with which the runtime loads a library and looks up a function in it. The
/// look-up comes before any use, so that is when a library's own imports are hooked.
/// </summary>
internal static class Loader
{
    private static readonly string[] LookUps = ["dlsym", "GetProcAddress"];
    private static readonly string[] Loads = ["dlopen", "LoadLibraryExW", "LoadLibraryW"];

    /// <exception cref="PlatformNotSupportedException">The runtime cannot be hooked.</exception>
    public static void Start()
    {
        if (!Thunks.AreSupported)
        {
            return;
        }

        var loaded = Image.Loaded();
        var libraries = new UserLibraries(loaded);

        // From .NET 11 on, NativeLibrary's own calls go through System.Native.
        var parts = loaded.FindAll(image =>
            image.Name is "libcoreclr.so" or "coreclr.dll" or "libSystem.Native.so"
        );
        var isRuntimeHooked = false;
        foreach (var part in parts)
        {
            var isHooked = TryHook(part, libraries);
            isRuntimeHooked |= isHooked && part.Name.Contains("coreclr", StringComparison.Ordinal);
        }

        if (!isRuntimeHooked)
        {
            throw new PlatformNotSupportedException(
                "MockFs.Native cannot find where this runtime looks up native functions"
            );
        }

        if (OperatingSystem.IsWindows())
        {
            LoadedPaths.HookOnWindows();
        }

        OwnImports.Start();
        Thunks.TurnOn();
    }

    /// <summary>The hook for a library's own call of the loader, if the name is one of those.</summary>
    public static Hook? HookFor(string name, nint real, UserLibraries libraries)
    {
        if (LookUps.Contains(name))
        {
            return new PlugInLookUp(real, libraries);
        }

        return Loads.Contains(name) ? new Load(real, name) : null;
    }

    public static bool IsLoaders(string name) => LookUps.Contains(name) || Loads.Contains(name);

    /// <summary>False if this part of the runtime looks up no functions.</summary>
    private static bool TryHook(Image part, UserLibraries libraries)
    {
        // The runtime names what it needs for itself by a constant in its own image, or on Windows by a small number.
        var forItself = new Exemption(LeastSecond: 0, part.Start, part.Size);
        var imports = part.FindImports(name => LookUps.Contains(name) || name == "dlopen");
        foreach (var import in imports)
        {
            Hook hook = LookUps.Contains(import.Name)
                ? new LookUp(import.Real, libraries)
                {
                    Exemption = forItself with { LeastSecond = ushort.MaxValue + 1 },
                }
                : new Load(import.Real, import.Name) { Exemption = forItself };
            import.Redirect(Thunks.For(hook));
        }

        return imports.Exists(import => LookUps.Contains(import.Name));
    }

    /// <summary>The loading of a library, by the runtime or by another library.</summary>
    private sealed class Load(nint real, string name) : Hook(real)
    {
        private readonly PathArgument argument = new(0, Use.Read)
        {
            Text = name.EndsWith('W') ? Text.Wide : Text.Narrow,
        };

        public override Answer? Run(Arguments arguments)
        {
            if (argument.Read(arguments) is { } given && LoadedPaths.Prepare(given) is { } other)
            {
                argument.Replace(arguments, other);
            }

            return null;
        }
    }

    /// <summary>The runtime's look-up, for a P/Invoke or <see cref="NativeLibrary.GetExport"/>.</summary>
    private sealed class LookUp(nint real, UserLibraries libraries) : Hook(real)
    {
        public override Answer? Run(Arguments arguments)
        {
            if (OwnImports.TakeTurn())
            {
                return null;
            }

            var image = Image.Of(arguments[0]);
            libraries.Hook(image);

            if (Marshal.PtrToStringUTF8(arguments[1]) is not { } name)
            {
                return null;
            }

            if (!ManagedImports.Includes(name) && !IsLoaders(name))
            {
                return null;
            }

            var found = arguments.Call(Real);
            if (found.Result == 0 || !libraries.IsSystems(name, found.Result, image))
            {
                return found;
            }

            return found with
            {
                Result = libraries.ThunkForImport(name, found.Result),
            };
        }
    }

    /// <summary>A library's own look-up, in another that it has loaded.</summary>
    private sealed class PlugInLookUp(nint real, UserLibraries libraries) : Hook(real)
    {
        public override Answer? Run(Arguments arguments)
        {
            libraries.Hook(Image.Of(arguments[0]));
            return null;
        }
    }
}
