// It reads the packages as the solution builds them, which the runs on other runtimes do not.
#if NET10_0
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using MockFs.Tests.Conformance;
using MockFs.Tests.Docs;

namespace MockFs.Tests.OnDisk;

/// <summary>
/// Only the room <c>OnDisk</c> writes or deletes real files. This reads the compiled code of every package, and takes each member of
/// System.IO's file classes, and each native import, for one that writes unless it is listed as one that does not.
/// </summary>
[TestClass]
public partial class OneWriterTests
{
    /// <summary>The code under test's own call, which has been routed to the disk, and which a stand-in must make itself to get its result.</summary>
    private static readonly string[] CallsPassedOn =
    [
        "MockFs.Routing.KnownFolders: Directory.CreateDirectory",
        "MockFs.Unix.DirectoryCalls: SystemNative_MkDir",
        "MockFs.Unix.ForeignCalls: SystemNative_Bind",
        "MockFs.Unix.OpenCalls: SystemNative_Open",
        "MockFs.Windows.OpenCalls: CreateFileW",
    ];

    /// <summary>Calls that could write, and are given arguments with which they do not.</summary>
    private static readonly string[] CallsThatOnlyOpen =
    [
        "MockFs.Native.Landlock: open",
        "MockFs.Native.Landlock: syscall",
        "MockFs.Unix.CertificateCalls: CryptoNative_BioNewFile",
        "MockFs.Unix.Listing: SystemNative_Open",
        "MockFs.Unix.MovedFile: SystemNative_Open",
        "MockFs.Unix.UntouchedFiles: SystemNative_Open",
        "MockFs.Windows.MovedFile: CreateFileW",
    ];

    /// <summary>The first writes to a trial mock, in a folder that the disk lacks, and the second to a file in the kernel's memory.</summary>
    private static readonly string[] WritesToMemory =
    [
        "MockFs.Installer: File.WriteAllBytes",
        "MockFs.Unix.CertificateCalls: RandomAccess.Write",
    ];

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void No_other_room_of_any_package_writes_or_deletes()
    {
        var writes = FindPackages().SelectMany(FindWrites).Distinct().ToList();

        writes.ShouldContain("MockFs.OnDisk.TreeRemover: File.Delete");
        writes.ShouldContain("MockFs.OnDisk.NewEntries: SystemNative_MkDir");
        writes
            .Where(write => !write.StartsWith("MockFs.OnDisk.", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ShouldBe(
                [.. CallsPassedOn, .. CallsThatOnlyOpen, .. WritesToMemory],
                ignoreOrder: true
            );
    }

    /// <summary>The analyzers' own rules keep them from all files.</summary>
    private static IEnumerable<string> FindPackages()
    {
        var configuration = typeof(Mock)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()
            .Configuration;
        var projects = Directory
            .GetFiles(
                Path.Join(DocsTests.Repository, "src"),
                "*.csproj",
                SearchOption.AllDirectories
            )
            .Select(Path.GetFileNameWithoutExtension)
            .Where(name => name != "MockFs.Analyzers");
        foreach (var name in projects)
        {
            var path = Path.Join(
                DocsTests.Repository,
                "src",
                name,
                "bin",
                configuration,
                "net10.0",
                $"{name}.dll"
            );
            File.Exists(path).ShouldBeTrue($"{path} is missing. Build the whole solution first.");
            yield return path;
        }
    }

    private static List<string> FindWrites(string assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly));
        var metadata = image.GetMetadataReader();
        return
        [
            .. from method in metadata.MethodDefinitions.Select(metadata.GetMethodDefinition)
            where method.RelativeVirtualAddress != 0 && EntryPointOf(metadata, method) is null
            let il = image.GetMethodBody(method.RelativeVirtualAddress).GetILBytes()
            from token in Callees.TokensIn(il)
            let write = DescribeIfItWrites(metadata, MetadataTokens.EntityHandle(token))
            where write is not null
            select $"{OutermostName(metadata, method.GetDeclaringType())}: {write}",
        ];
    }

    private static string DescribeIfItWrites(MetadataReader metadata, EntityHandle callee)
    {
        if (callee.Kind == HandleKind.MethodDefinition)
        {
            var entryPoint = EntryPointOf(
                metadata,
                metadata.GetMethodDefinition((MethodDefinitionHandle)callee)
            );
            return entryPoint is null || HarmlessImport().IsMatch(entryPoint) ? null : entryPoint;
        }

        if (callee.Kind != HandleKind.MemberReference)
        {
            return null;
        }

        var member = metadata.GetMemberReference((MemberReferenceHandle)callee);
        if (member.Parent.Kind != HandleKind.TypeReference)
        {
            return null;
        }

        var type = metadata.GetTypeReference((TypeReferenceHandle)member.Parent);
        var (space, owner, name) = (
            metadata.GetString(type.Namespace),
            metadata.GetString(type.Name),
            metadata.GetString(member.Name)
        );
        var mayWrite = (space, owner, name) switch
        {
            // An add-on's call of one of the core's imports.
            ("MockFs.UnixApi" or "MockFs.WindowsApi", "Native", _) => !HarmlessImport()
                .IsMatch(name),
            ("System.IO", "FileStream" or "StreamWriter", ".ctor") => TakesPath(metadata, member),
            ("System.IO", "Path", _) => name == "GetTempFileName",
            _ => space.StartsWith("System.", StringComparison.Ordinal)
                && FileClass().IsMatch(owner)
                && !ReadingMember().IsMatch(name),
        };
        return mayWrite ? $"{owner}.{name}" : null;
    }

    private static bool TakesPath(MetadataReader metadata, MemberReference constructor)
    {
        var signature = metadata.GetBlobReader(constructor.Signature);
        signature.ReadSignatureHeader();
        signature.ReadCompressedInteger();
        signature.ReadSignatureTypeCode();
        return signature.ReadSignatureTypeCode() == SignatureTypeCode.String;
    }

    /// <summary>Null unless it is an import, or the wrapper that the compiler writes for one.</summary>
    private static string EntryPointOf(MetadataReader metadata, MethodDefinition method)
    {
        var inner = $"<{metadata.GetString(method.Name)}>g____PInvoke";
        var imports = metadata
            .GetTypeDefinition(method.GetDeclaringType())
            .GetMethods()
            .Select(metadata.GetMethodDefinition)
            .Where(other =>
                metadata.GetString(other.Name).StartsWith(inner, StringComparison.Ordinal)
            )
            .Prepend(method)
            .Select(candidate => candidate.GetImport());
        return imports
            .Where(import => !import.Module.IsNil)
            .Select(import => metadata.GetString(import.Name))
            .FirstOrDefault();
    }

    private static string OutermostName(MetadataReader metadata, TypeDefinitionHandle handle)
    {
        var type = metadata.GetTypeDefinition(handle);
        return type.IsNested
            ? OutermostName(metadata, type.GetDeclaringType())
            : $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}";
    }

    [GeneratedRegex(
        "^(File|Directory|FileInfo|DirectoryInfo|FileSystemInfo|RandomAccess|MemoryMappedFile|ZipFile|ZipFileExtensions|TarFile|TarEntry)$"
    )]
    private static partial Regex FileClass();

    [GeneratedRegex(
        @"^(\.ctor|get_\w+|Get\w+|Read\w*|Enumerate\w+|Exists|OpenRead|ResolveLinkTarget|SetCurrentDirectory)$"
    )]
    private static partial Regex ReadingMember();

    /// <summary>The imports that read, look, lock, wait or manage memory and descriptors.</summary>
    [GeneratedRegex(
        @"^(SystemNative_)?(Get\w+|get\w+|Query\w+|Read|readdir|[LF]?Stat|statx|OpenDir|closedir|dirfd|dup2|Close|CloseHandle|fileno|fcntl|FcntlSetFD|SetDescriptorFlags"
            + @"|LSeek|SetFilePointerEx|FLock|LockFile\w*|INotify\w+|Poll|Send|pipe|kill|umask|prctl|OpenProcess|WaitForSingleObject|\w+Completion\w+"
            + @"|MMap|MUnmap|[Mm][Pp]rotect|memfd_create|Virtual\w+|CreateFileMappingW|MapViewOfFile|\w+PlatformError|ConvertErrorPalToPlatform|CryptQueryObject|CryptoNative_EnsureOpenSslInitialized"
            + @"|dl\w+|FlushInstructionCache|K32EnumProcessModules|IsReadOnly|LongPath)$"
    )]
    private static partial Regex HarmlessImport();
}
#endif
