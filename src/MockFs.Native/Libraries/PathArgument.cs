using System.Runtime.InteropServices;
using System.Text;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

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

    /// <summary>The stream that <c>freopen</c> opens again, if it is given no path.</summary>
    Stream,
}

/// <summary>
/// One argument of a <see cref="PathFunction"/>. A hook reads the call's path through it, or puts
/// another in its place.
/// </summary>
/// <param name="Index">Its position.</param>
/// <param name="UseIn">What a call does with it, which may depend on the other arguments.</param>
internal sealed unsafe partial record PathArgument(int Index, Func<Arguments, Use> UseIn)
{
    private const int CurrentDirectory = -100;
    private const short LocalFamily = 1;

    [ThreadStatic]
    private static nint[]? heldObjects;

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
            var isDevice =
                path.StartsWith(@"\\.\", StringComparison.Ordinal)
                || path.StartsWith(@"\\?\", StringComparison.Ordinal)
                || Windows.MockPath.IsDevice(path);
            return isDevice ? null : path;
        }

        if (path[0] == '/')
        {
            return path;
        }

        if (StartsAtCurrentDirectory(arguments))
        {
            return Path.Join(CurrentDirectoryOf(mount), path);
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
        && StartsAtCurrentDirectory(arguments)
        && CurrentDirectoryOf(mount) != RealDisk.GetFullPath(".");

    public string? Read(Arguments arguments)
    {
        if (Text == Text.Descriptor)
        {
            var descriptor = arguments.Int(Index);
            return UnixApi.Native.IsReadOnly(descriptor) ? PathOfReal(descriptor) : null;
        }

        if (Text == Text.Stream)
        {
            return arguments[0] == 0 ? $"/proc/self/fd/{DescriptorOf(arguments[Index])}" : null;
        }

        var value = arguments[Index];
        if (value == 0)
        {
            return null;
        }

        return Text switch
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
        const int FieldCount = 5;

        // A call has at most two paths, so two objects are used in turn.
        heldObjects ??= GC.AllocateArray<nint>(2 * FieldCount, pinned: true);
        var fields = heldObjects.AsSpan(nextObject, FieldCount);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(heldObjects, nextObject);
        nextObject = nextObject == 0 ? FieldCount : 0;
        nint length = Encoding.UTF8.GetByteCount(path);
        ReadOnlySpan<nint> values = [HoldNarrow(path), length, length, 0, OneName];
        values.CopyTo(fields);
        return address;
    }

    /// <summary>
    /// Where a relative path starts. Under the suite's overlay that is the process's real directory
    /// if native code has changed that by itself, and otherwise the mock's.
    /// </summary>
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

    [LibraryImport("libc", EntryPoint = "fileno")]
    private static partial int DescriptorOf(nint stream);

    private bool StartsAtCurrentDirectory(Arguments arguments) =>
        !FollowsDirectory || arguments.Int(Index - 1) == CurrentDirectory;
}
