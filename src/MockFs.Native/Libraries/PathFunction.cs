using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>What a native function does with a path.</summary>
internal enum Use
{
    /// <summary>Reads what it leads to, or that entry's status.</summary>
    Read,

    /// <summary>Reads the entry itself, even if that is a link.</summary>
    ReadName,

    /// <summary>Reads the names in a folder.</summary>
    List,

    /// <summary>Reads the names in a folder, and in all below it.</summary>
    ListTree,

    /// <summary>As <see cref="List"/>, for a path whose last name is a pattern.</summary>
    Search,

    /// <summary>Changes what it leads to, which must exist.</summary>
    Change,

    /// <summary>Changes what it leads to, and makes that if it is missing.</summary>
    Write,

    /// <summary>Makes an entry, and fails if the name is taken.</summary>
    Make,

    /// <summary>Removes, moves or changes the entry itself, which must exist.</summary>
    ChangeName,

    /// <summary>Puts an entry there, in place of any other.</summary>
    Replace,

    /// <summary>As <see cref="Make"/>, for a path whose last name the function fills in.</summary>
    MakeTemp,
}

/// <summary>How a path is passed.</summary>
internal enum Text
{
    /// <summary>UTF-8, or Windows' ANSI code page.</summary>
    Narrow,

    Wide,

    /// <summary>A C++ string or path, which begins with the address of its narrow text.</summary>
    Object,

    /// <summary>The address of a Unix socket.</summary>
    Socket,

    /// <summary>A descriptor. One that can write has been allowed, but one that only reads is enough to change a mode.</summary>
    Descriptor,
}

/// <summary>One argument of a <see cref="PathFunction"/>.</summary>
/// <param name="Index">Its position.</param>
/// <param name="UseIn">What a call does with it, which may depend on the other arguments.</param>
internal sealed unsafe record PathArgument(int Index, Func<Arguments, Use> UseIn)
{
    private const int CurrentDirectory = -100;
    private const short LocalFamily = 1;

    [ThreadStatic]
    private static nint[]? heldObject;

    [ThreadStatic]
    private static int nextObject;

    public PathArgument(int index, Use use)
        : this(index, _ => use) { }

    public Text Text { get; init; }

    /// <summary>Whether a relative path starts at the directory whose descriptor is the argument before it.</summary>
    public bool FollowsDirectory { get; init; }

    /// <summary>The path as the caller's mock would take it. Null if the call names no file.</summary>
    public string? ReadFullPath(Arguments arguments, Mount? mount)
    {
        if (Read(arguments) is not { Length: > 0 } path)
        {
            return null;
        }

        if (OperatingSystem.IsWindows())
        {
            path = Windows.MockPath.FullPathOf(path);
            return
                path.StartsWith(@"\\.\", StringComparison.Ordinal)
                || path.StartsWith(@"\\?\", StringComparison.Ordinal)
                || Windows.MockPath.IsDevice(path)
                ? null
                : path;
        }

        if (path[0] == '/' || !FollowsDirectory || arguments.Int(Index - 1) == CurrentDirectory)
        {
            return path[0] == '/' ? path : Path.Join(CurrentDirectoryOf(mount), path);
        }

        var descriptor = arguments.Int(Index - 1);
        var directory = Handles.FileOf(Handles.Find(descriptor))?.Path ?? PathOfReal(descriptor);
        return directory is null ? null : Path.Join(directory, path);
    }

    /// <summary>Whether the system would start the path at another directory than <see cref="ReadFullPath"/> does.</summary>
    public bool StartsElsewhere(Arguments arguments, Mount? mount) =>
        mount is not null
        && Read(arguments) is { Length: > 0 } path
        && !Path.IsPathFullyQualified(path)
        && (!FollowsDirectory || arguments.Int(Index - 1) == CurrentDirectory)
        && CurrentDirectoryOf(mount) != RealDisk.GetFullPath(".");

    public string? Read(Arguments arguments)
    {
        if (Text == Text.Descriptor)
        {
            var descriptor = arguments.Int(Index);
            return Unix.Native.IsReadOnly(descriptor) ? PathOfReal(descriptor) : null;
        }

        var value = arguments[Index];
        return value == 0
            ? null
            : Text switch
            {
                Text.Narrow => Marshal.PtrToStringAnsi(value),
                Text.Wide => Marshal.PtrToStringUni(value),
                Text.Object => Marshal.PtrToStringAnsi(*(nint*)value),
                _ => ReadSocket(value, arguments.Int(Index + 1)),
            };
    }

    /// <summary>The new text lasts until the call has been made.</summary>
    public void Replace(Arguments arguments, string path) =>
        arguments[Index] = Text switch
        {
            Text.Wide => PathBuffers.Hold(path, Encoding.Unicode),
            Text.Narrow => HoldNarrow(path),
            _ => HoldObject(path),
        };

    /// <summary>
    /// A string of GCC's is its text's address and length. A path is a string, and then a list of its
    /// names, for which 3 says "one name". The functions that are hooked use only the text.
    /// </summary>
    private static nint HoldObject(string path)
    {
        const int OneName = 3;
        var holder = heldObject ??= GC.AllocateArray<nint>(10, pinned: true);
        var fields = holder.AsSpan(nextObject, 5);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(holder, nextObject);
        nextObject = 5 - nextObject;
        nint length = Encoding.UTF8.GetByteCount(path);
        ReadOnlySpan<nint> values = [HoldNarrow(path), length, length, 0, OneName];
        values.CopyTo(fields);
        return address;
    }

    /// <summary>Under the suite's overlay, native code that has moved the process by itself means the place that it has moved to.</summary>
    private static string CurrentDirectoryOf(Mount? mount)
    {
        if (mount is { Overlay: null })
        {
            return mount.BasePath;
        }

        var real = RealDisk.GetFullPath(".");
        return mount is not null && real == (mount.ProcessDirectory ?? mount.Volume.StartPath)
            ? mount.BasePath
            : real;
    }

    private static string? PathOfReal(int descriptor) =>
        RealDisk.Run(() => new FileInfo($"/proc/self/fd/{descriptor}").LinkTarget) is ['/', ..] path
            ? path
            : null;

    private static nint HoldNarrow(string path)
    {
        var text = Marshal.StringToHGlobalAnsi(path);
        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)text);
        var held = PathBuffers.Hold(Encoding.Latin1.GetString(bytes), Encoding.Latin1);
        Marshal.FreeHGlobal(text);
        return held;
    }

    private static string? ReadSocket(nint address, int length) =>
        length > sizeof(short) && *(short*)address == LocalFamily
            ? Encoding
                .UTF8.GetString((byte*)address + sizeof(short), length - sizeof(short))
                .Split('\0')[0]
            : null;
}

/// <summary>A function of the system's, or of the C or C++ library, that takes one path or more.</summary>
/// <param name="Failure">What it returns when it fails. Null if it cannot say so, as a C++ function that throws.</param>
/// <param name="Paths">Those arguments.</param>
internal sealed record PathFunction(nint? Failure, params PathArgument[] Paths)
{
    /// <summary>Whether it starts a process, which may use any file.</summary>
    public bool StartsChild { get; init; }

    /// <summary>Whether it keeps its error apart from the system's, as Windows' C library does.</summary>
    public bool HasOwnErrors { get; init; }

    /// <summary>Whether its path becomes the current directory.</summary>
    public bool MovesThere { get; init; }

    /// <summary>Null if nothing is known by that name.</summary>
    public static PathFunction? Find(string name) =>
        OperatingSystem.IsWindows() ? WindowsFunctions.Find(name) : LinuxFunctions.Find(name);

    /// <summary>By the mode of <c>fopen</c>.</summary>
    public static Use UseOfMode(string? mode) =>
        mode switch
        {
            ['w' or 'a', ..] => Use.Write,
            ['r', '+', ..] or ['r', _, '+', ..] => Use.Change,
            _ => Use.Read,
        };
}
