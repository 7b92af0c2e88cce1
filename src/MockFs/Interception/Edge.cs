using System.Reflection;
using MockFs.Unix;
using MockFs.Windows;

namespace MockFs.Interception;

/// <summary>Which framework assemblies import file-system calls, and which stand-in each entry point has on an OS.</summary>
internal sealed class Edge
{
    public const string OpenDirectory = "SystemNative_OpenDir";

    private readonly Dictionary<string, MethodInfo> standIns = new(
        StringComparer.OrdinalIgnoreCase
    );

    public Edge(bool isWindows)
    {
        foreach (var type in isWindows ? WindowsEdge.Calls : UnixEdge.Calls)
        {
            foreach (var method in type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            {
                standIns.Add(method.Name, method);
            }
        }

        PatchedAtOnce =
        [
            "System.Private.CoreLib",
            "System.IO.FileSystem.Watcher",
            "System.IO.MemoryMappedFiles",
            "System.IO.FileSystem.DriveInfo",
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
            ["System.Security.Cryptography"] = ["CryptoNative_BioNewFile", "CryptQueryObject"],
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

    public MethodInfo? Find(string assembly, string entryPoint) =>
        standIns.TryGetValue(entryPoint[(entryPoint.IndexOf('_') + 1)..], out var standIn)
        && (
            PatchedOnLoad.TryGetValue(assembly, out var only)
                ? Array.IndexOf(only, entryPoint)
                : Array.IndexOf(PatchedAtOnce, assembly)
        ) >= 0
            ? standIn
            : null;
}
