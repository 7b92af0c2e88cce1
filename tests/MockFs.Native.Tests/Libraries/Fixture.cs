using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MockFs.Tests.Libraries;

/// <summary>Builds fixture.cpp, and calls it. MOCKFS_COMPILER names a compiler for another processor.</summary>
internal static unsafe class Fixture
{
    /// <summary>The ways in which a linker lets a library find a function: at its first call, at the start, and with no table of calls.</summary>
    public static readonly string[] Linkings = ["-Wl,-z,lazy", "-Wl,-z,now,-z,relro", "-fno-plt"];

    private static readonly Dictionary<string, byte[]> Built = [];

    private static nint Usual => field != 0 ? field : field = Load(Linkings[0]);

    public static int Call(string function, string path, nint? library = null)
    {
        var text = Marshal.StringToCoTaskMemUTF8(path);
        var result = (
            (delegate* unmanaged<nint, int>)NativeLibrary.GetExport(library ?? Usual, function)
        )(text);
        Marshal.FreeCoTaskMem(text);
        return result;
    }

    /// <summary>Loads it now, which starts no child that could hand anything over.</summary>
    public static void Prepare() => _ = Usual;

    public static byte[] BytesOf(string linking)
    {
        if (!Built.TryGetValue(linking, out var bytes))
        {
            Built[linking] = bytes = Mock.Bypass(() => Build(linking));
        }

        return bytes;
    }

    private static nint Load(string linking)
    {
        using var folder = new RealFolder();
        Mock.Bypass(() => File.WriteAllBytes(folder["libfixture.so"], BytesOf(linking)));
        return NativeLibrary.Load(folder["libfixture.so"]);
    }

    private static byte[] Build(string linking)
    {
        var compiler = Environment.GetEnvironmentVariable("MOCKFS_COMPILER") ?? "g++";
        Child.Require(compiler);
        using var folder = new RealFolder();
        using var source = new StreamReader(
            typeof(Fixture).Assembly.GetManifestResourceStream("fixture.cpp")
        );
        var file = folder.Write("fixture.cpp", source.ReadToEnd());
        using var build = Process.Start(
            compiler,
            ["-std=c++17", "-shared", "-fPIC", "-pthread", linking, "-o", folder["out"], file]
        );
        build.WaitForExit();
        return File.ReadAllBytes(folder["out"]);
    }
}
