using System.Reflection;
using MockFs.Unix;
using MockFs.Windows;

namespace MockFs.Interception;

/// <summary>Which framework assemblies import file-system calls, and which stand-in each entry point has on an OS.</summary>
internal sealed class Edge
{
    public const string OpenDirectory = "SystemNative_OpenDir";

    private const string Pipes = "System.IO.Pipes";

    private readonly Dictionary<string, MethodInfo> standIns;

    /// <summary>Pipes are real, so only the calls that could meet a file have stand-ins, and those are their own.</summary>
    private readonly Dictionary<string, MethodInfo> pipeStandIns;

    public Edge(bool isWindows)
    {
        standIns = ByName(isWindows ? WindowsEdge.Calls : UnixEdge.Calls);
        pipeStandIns = ByName([isWindows ? typeof(Windows.PipeCalls) : typeof(Unix.PipeCalls)]);
        PatchedAtOnce =
        [
            "System.Private.CoreLib",
            "System.IO.FileSystem.Watcher",
            "System.IO.MemoryMappedFiles",
            "System.IO.FileSystem.DriveInfo",
            Pipes,
            "System.Formats.Tar",
            "System.Diagnostics.FileVersionInfo",
            .. isWindows
                ? ["System.IO.FileSystem.AccessControl", "System.Security.AccessControl"]
                : new[] { "System.IO.Compression.ZipFile" },
        ];
    }

    public static Edge Host { get; } = new(OperatingSystem.IsWindows());

    /// <summary>A missed call in one of these could write to the disk or end the process, so they are loaded and patched at once.</summary>
    public string[] PatchedAtOnce { get; }

    /// <summary>These are large and seldom meet a file, so they are patched as they load, and only at these entry points.</summary>
    public static Dictionary<string, string[]> PatchedOnLoad { get; } =
        new()
        {
            ["System.Net.Sockets"] = ["SystemNative_SendFile", "SystemNative_Bind", "TransmitFile"],
            ["System.Security.Cryptography"] =
            [
                "CryptoNative_BioNewFile",
                "SystemNative_Stat",
                "CryptQueryObject",
            ],
            ["Microsoft.VisualBasic.Core"] =
            [
                "MoveFile",
                "MoveFileEx",
                "SHFileOperation",
                "GetLogicalDrives",
            ],

            // It has only a hook.
            ["System.Diagnostics.Process"] = [],
        };

    public MethodInfo? Find(string assembly, string entryPoint)
    {
        var isPatched = PatchedOnLoad.TryGetValue(assembly, out var only)
            ? Array.IndexOf(only, entryPoint) >= 0
            : Array.IndexOf(PatchedAtOnce, assembly) >= 0;
        var withoutPrefix = entryPoint[(entryPoint.IndexOf('_') + 1)..];
        var candidates = assembly == Pipes ? pipeStandIns : standIns;
        return isPatched ? candidates.GetValueOrDefault(withoutPrefix) : null;
    }

    private static Dictionary<string, MethodInfo> ByName(Type[] types)
    {
        var methods = new Dictionary<string, MethodInfo>(StringComparer.OrdinalIgnoreCase);
        foreach (var type in types)
        {
            foreach (var method in type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            {
                methods.Add(method.Name, method);
            }
        }

        return methods;
    }
}
