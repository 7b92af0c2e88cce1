using System.Runtime.InteropServices;

namespace Accidents;

/// <summary>Builds library.c, and calls it.</summary>
internal static unsafe class Library
{
    public const int Denied = 13;

    private static nint handle;

    public static void Load(Shell user)
    {
        using var source = new StreamReader(
            typeof(Library).Assembly.GetManifestResourceStream("library.c")
        );
        var path = Real.PathOf("libcase.so");
        user.Do(
            $"gcc -shared -fPIC -pthread -o {path} {Real.Write("library.c", source.ReadToEnd())}"
        );
        handle = NativeLibrary.Load(path);
    }

    public static int Call(string function, string argument)
    {
        var text = Marshal.StringToCoTaskMemUTF8(argument);
        var result = ((delegate* unmanaged<nint, int>)NativeLibrary.GetExport(handle, function))(
            text
        );
        Marshal.FreeCoTaskMem(text);
        return result;
    }
}
