using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text;
using static Build.Shell;

namespace Build;

/// <summary>Runs the probe's tour of the API and a short hot loop on platforms that a Linux x64 machine can imitate.</summary>
internal static class Platforms
{
    // A precompiled image says which system it is for by changing its machine number.
    private const int AppleToLinux = 0x4644 ^ 0x7B79;

    private const string Stub = """
        #include <errno.h>
        void *objc_getClass(void) { return 0; }
        void *sel_getUid(void) { return 0; }
        void *objc_msgSend(void) { return 0; }
        int clonefile(void) { errno = EXDEV; return -1; }
        int setattrlist(void) { return 0; }
        int fsetattrlist(void) { return 0; }
        """;

    public static void Run()
    {
        var arm = Matrix.Publish(
            "MockFs.Probe",
            "net10.0",
            "linux-arm64",
            "-p:InvariantGlobalization=true"
        );
        Tour(["qemu-aarch64-static", "-L", "/usr/aarch64-linux-gnu", arm], "Linux Arm64");

        var mac = Matrix.Publish(
            "MockFs.Probe",
            "net10.0",
            "linux-x64",
            "-p:InvariantGlobalization=true"
        );
        SwapInMacLibraries(Path.GetDirectoryName(mac)!);
        Tour([mac], "macOS X64");
    }

    private static void Tour(string[] command, string platform)
    {
        var output = Shell.Run(
            [.. command, "tour"],
            environment: new()
            {
                ["DOTNET_STARTUP_HOOKS"] = "MockFs",
                ["DOTNET_EnableWriteXorExecute"] = "0",
            }
        );
        Require(
            output.Contains($"toured {platform}"),
            $"The probe did not finish its tour as {platform}."
        );
        Tally.Pass();
    }

    /// <summary>Puts macOS's managed libraries on Linux's runtime. Cryptography and networking need Apple's frameworks, and stay Linux's.</summary>
    private static void SwapInMacLibraries(string folder)
    {
        var pack = Matrix.RuntimePacks.Single(path => path.Contains("osx-x64"));
        foreach (var file in Directory.GetFiles(pack, "*.dll", SearchOption.AllDirectories))
        {
            var name = Path.GetFileName(file);
            if (
                !name.StartsWith("System.Security.Cryptography", StringComparison.Ordinal)
                && !name.StartsWith("System.Net.", StringComparison.Ordinal)
            )
            {
                File.WriteAllBytes(
                    Path.Join(folder, name),
                    ForLinux(
                        File.ReadAllBytes(file),
                        isCoreLib: name == "System.Private.CoreLib.dll"
                    )
                );
            }
        }

        File.WriteAllText(Path.Join(folder, "stub.c"), Stub);
        Shell.Run(
            ["gcc", "-shared", "-fPIC", "-Wl,--no-as-needed", "-lc", "-o", "libstub.so", "stub.c"],
            folder
        );
    }

    private static byte[] ForLinux(byte[] bytes, bool isCoreLib)
    {
        using var image = new PEReader(new MemoryStream([.. bytes]));
        if (image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0)
        {
            BitConverter.TryWriteBytes(
                bytes.AsSpan(image.PEHeaders.CoffHeaderStartOffset),
                (ushort)((int)image.PEHeaders.CoffHeader.Machine ^ AppleToLinux)
            );
        }

        // Linux's function for Apple's known folders is a trap. The C library's ttyname takes a number too, and answers null.
        if (isCoreLib)
        {
            "ttyname\0"u8.CopyTo(
                bytes.AsSpan(bytes.AsSpan().IndexOf("SystemNative_SearchPath\0"u8))
            );
        }

        var metadata = image.GetMetadataReader();
        var strings =
            image.PEHeaders.MetadataStartOffset + metadata.GetHeapMetadataOffset(HeapIndex.String);
        for (
            var row = 1;
            isCoreLib && row <= metadata.GetTableRowCount(TableIndex.ModuleRef);
            row++
        )
        {
            var name = metadata.GetModuleReference(MetadataTokens.ModuleReferenceHandle(row)).Name;
            if (
                metadata.GetString(name) is var library
                && (library == "libc" || library.Contains("libobjc"))
            )
            {
                Encoding
                    .ASCII.GetBytes("stub\0")
                    .CopyTo(bytes, strings + MetadataTokens.GetHeapOffset(name));
            }
        }

        return bytes;
    }
}
