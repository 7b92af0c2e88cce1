using System.Runtime.InteropServices;
using MockFs.Routing;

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
        var runtime = loaded.Find(image => image.Name is "libcoreclr.so" or "coreclr.dll");
        var imports = runtime?.FindImports(name => LookUps.Contains(name) || Loads.Contains(name))
            ?? [];
        if (!imports.Exists(import => LookUps.Contains(import.Name)))
        {
            throw new PlatformNotSupportedException(
                "MockFs.Native cannot find where this runtime looks up native functions"
            );
        }

        var libraries = new UserLibraries(loaded);
        ManagedImports.BindOwn();
        Thunks.TurnOn((runtime!.Start, runtime.Size));
        foreach (var import in imports)
        {
            import.Redirect(
                Thunks.For(
                    LookUps.Contains(import.Name)
                        ? new LookUp(import.Real, libraries)
                        : new Load(import.Real, import.Name)
                )
            );
        }
    }

    /// <summary>The hook for a library's own call of the loader, if the name is one of those.</summary>
    public static Hook? HookFor(string name, nint real, UserLibraries libraries) =>
        LookUps.Contains(name) ? new PlugInLookUp(real, libraries)
        : Loads.Contains(name) ? new Load(real, name)
        : null;

    public static bool IsLoaders(string name) => LookUps.Contains(name) || Loads.Contains(name);

    /// <summary>A library that only memory has is handed over, with the others in its folder, which it may need.</summary>
    private sealed class Load(nint real, string name) : Hook(real)
    {
        private readonly PathArgument argument = new(0, Use.Read)
        {
            Text = name.EndsWith('W') ? Text.Wide : Text.Narrow,
        };

        public override Answer? Run(Arguments arguments)
        {
            // The loader searches for a bare name by itself.
            if (
                Router.Active is not { } mount
                || argument.Read(arguments) is not { } given
                || Path.GetFileName(given) == given
            )
            {
                return null;
            }

            if (
                argument.ReadFullPath(arguments, mount) is not { } path
                || !(mount.Loans.Length > 0 || mount.HoldOn(path) == Hold.Entry)
            )
            {
                return null;
            }

            if (Gate.Rule(new(path, Use.Read, () => "the system's loader")).OtherPath is { } lent)
            {
                argument.Replace(arguments, lent);
            }

            if (
                mount.Overlay?.HandOver is Scratch scratch
                && Path.GetDirectoryName(path) is { } folder
                && folder != KnownFolders.Temp
            )
            {
                scratch.TryGiveAllIn(folder, () => "the system's loader");
            }

            return null;
        }
    }

    /// <summary>The runtime's look-up, for a P/Invoke or <see cref="NativeLibrary.GetExport"/>.</summary>
    private sealed class LookUp(nint real, UserLibraries libraries) : Hook(real)
    {
        public override Answer? Run(Arguments arguments)
        {
            var image = Image.Of(arguments[0]);
            libraries.Hook(image);

            // Windows takes a small number in place of a name.
            if (
                (nuint)arguments[1] <= ushort.MaxValue
                || Marshal.PtrToStringUTF8(arguments[1]) is not { } name
            )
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
