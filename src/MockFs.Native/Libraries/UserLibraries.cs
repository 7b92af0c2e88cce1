using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Hooks the imports of the native libraries that managed code loads, and of those that they are
/// linked with. The runtime's own, a profiler's and those that either may share are left alone. Thread-safe.
/// </summary>
internal sealed class UserLibraries(List<Image> loadedAtStart)
{
    /// <summary>How the names start of .NET's own libraries, of the C and C++ libraries, and of those that .NET loads for its own work.</summary>
    private static readonly string[] SharedNames =
    [
        .. "libSystem. System. libclr clr libmscor libmsquic msquic Microsoft.DiaSymReader.".Split(
            ' '
        ),
        .. "ld-linux ld-musl libc. libc++ libm. libdl. librt. libpthread. libgcc_s. libstdc++.".Split(
            ' '
        ),
        .. "api-ms- ucrtbase vcruntime msvcp msvcr".Split(' '),
        .. "libssl. libcrypto. libicu libgssapi libkrb5 libz.".Split(' '),
        // It keeps a cache of the system's fonts, which are real under every mock.
        "libfontconfig.",
    ];

    private readonly HashSet<nint> startedWith = [.. loadedAtStart.Select(image => image.Start)];
    private readonly string[] systemFolders = OperatingSystem.IsWindows()
        ? [Environment.SystemDirectory]
        : [];

    /// <summary>
    /// The libraries that have been hooked, by their addresses. One can be unloaded, and another or
    /// the same put there, so its first slot is kept to check that the hook is still in it.
    /// </summary>
    private readonly Dictionary<nint, (string Path, Import? First, nint Thunk)> hooked = [];

    private readonly Dictionary<(string Library, string Name, nint Real), nint> thunks = [];

    public void Hook(Image? image)
    {
        if (image is null || IsSystems(image))
        {
            return;
        }

        try
        {
            HookWithDependencies(image, []);
        }
        catch (Exception exception)
        {
            Refusals.Announce(
                Refusals.Record(
                    image.Path,
                    $"MockFs.Native could not hook {image.Name}, so that library sees the real disk alone. {exception.Message}"
                )
            );
        }
    }

    /// <summary>Whether a function that has been looked up is the system's, and not one of the same name in someone's library.</summary>
    public bool IsSystems(string name, nint address, Image? image) =>
        OperatingSystem.IsWindows()
            ? image is not null && IsSystems(image)
            : ElfImage.FindGlobal(name) == address;

    /// <summary>What managed code is given in place of one of the system's functions.</summary>
    public nint ThunkForImport(string name, nint real) =>
        ThunkFor("", name, real, () =>
            Loader.HookFor(name, real, this) ?? ManagedImports.HookFor(name, real)
        );

    /// <summary>Windows' C library calls the loader as a thread ends, when no managed code may run on it any more.</summary>
    private static bool IsWanted(string name) =>
        PathFunction.Find(name) is not null
        || name == EndingThreads.KeepsValue
        || (Loader.IsLoaders(name) && !OperatingSystem.IsWindows());

    private Hook HookFor(string library, string name, nint real) =>
        PathFunction.Find(name) is { } function
            ? new PathHook(real, function, () => library)
            : Loader.HookFor(name, real, this) ?? new EndingThreads.Notice(real);

    private bool IsSystems(Image image)
    {
        if (startedWith.Contains(image.Start))
        {
            return true;
        }

        var path = image.Path;
        var name = image.Name;
        return SystemPlaces.IsAnyOf(path, systemFolders)
            || Array.Exists(SharedNames, start =>
                name.StartsWith(start, StringComparison.OrdinalIgnoreCase)
            );
    }

    /// <summary>The system's loader is asked with no lock held, since a thread that holds the loader's may be waiting here.</summary>
    private void HookWithDependencies(Image image, HashSet<nint> seen)
    {
        if (!seen.Add(image.Start) || IsSystems(image) || IsHooked(image))
        {
            return;
        }

        foreach (var dependency in image.Dependencies)
        {
            HookWithDependencies(dependency, seen);
        }

        var path = image.Path;
        var library = image.Name;
        var imports = image.FindImports(IsWanted);
        lock (hooked)
        {
            if (IsHooked(image, path))
            {
                return;
            }

            foreach (var import in imports)
            {
                var thunk = ThunkFor(library, import.Name, import.Real, () =>
                    HookFor(library, import.Name, import.Real)
                );
                import.Redirect(thunk);
            }

            hooked[image.Start] =
                imports.Count == 0 ? (path, null, 0) : (path, imports[0], imports[0].Current);
        }
    }

    private bool IsHooked(Image image, string? path = null)
    {
        path ??= image.Path;
        lock (hooked)
        {
            return hooked.TryGetValue(image.Start, out var known)
                && known.Path == path
                && (known.First is not { } first || first.Current == known.Thunk);
        }
    }

    private nint ThunkFor(string library, string name, nint real, Func<Hook> makeHook)
    {
        lock (hooked)
        {
            if (!thunks.TryGetValue((library, name, real), out var thunk))
            {
                thunk = Thunks.For(makeHook());
                thunks[(library, name, real)] = thunk;
            }

            return thunk;
        }
    }
}
