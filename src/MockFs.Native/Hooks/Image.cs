namespace MockFs.Native;

/// <summary>A native library that is loaded, in whose table of imports the hooks are put.</summary>
internal abstract class Image
{
    /// <summary>Where it starts. No other has that address while this one is loaded.</summary>
    public abstract nint Start { get; }

    public abstract int Size { get; }

    public abstract string Path { get; }

    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>The libraries that it was linked with.</summary>
    public abstract IEnumerable<Image> Dependencies { get; }

    /// <summary>All that are loaded now.</summary>
    public static List<Image> Loaded() =>
        OperatingSystem.IsWindows() ? PeImage.FindLoaded() : ElfImage.FindLoaded();

    /// <summary>Null if the handle, as the system's loader gave it, is not one library's.</summary>
    public static Image? Of(nint handle) =>
        OperatingSystem.IsWindows() ? PeImage.From(handle) : ElfImage.From(handle);

    /// <summary>The places where it keeps the addresses of other libraries' functions, for the names that are wanted.</summary>
    public abstract List<Import> FindImports(Predicate<string> isWanted);
}

/// <summary>One place in an <see cref="Image"/> that holds a function's address.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Slot">The place.</param>
/// <param name="Real">The function's address, which a slot may not have been given yet.</param>
/// <param name="IsReadOnly">Whether the place is protected.</param>
internal readonly unsafe record struct Import(string Name, nint Slot, nint Real, bool IsReadOnly)
{
    public nint Current => *(nint*)Slot;

    public void Redirect(nint address) => Pages.Write((nint*)Slot, address, IsReadOnly);
}
