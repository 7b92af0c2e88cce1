using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using MockFs.Interception;

namespace MockFs.Tests.Interception;

/// <summary>
/// Every native import of the framework that could concern a file is redirected, or is in LeftReal.txt with a reason. On Unix
/// that is all of System.Native and libc. "build matrix" adds the runtime packs of every supported version and system.
/// </summary>
[TestClass]
public partial class ImportCoverageTests
{
    private static readonly (Regex Assembly, Regex EntryPoint)[] LeftReal = ReadLeftReal();

    public static IEnumerable<string> Runtimes =>
        [
            RuntimeEnvironment.GetRuntimeDirectory(),
            .. Environment.GetEnvironmentVariable("MOCKFS_RUNTIME_PACKS")?.Split(Path.PathSeparator)
                ?? [],
        ];

    [TestMethod]
    [DynamicData(nameof(Runtimes))]
    public void Every_file_system_import_is_redirected_or_left_real_for_a_reason(string runtime)
    {
        var imports = ReadImports(runtime).Distinct().ToList();
        var isWindows = imports.Exists(import => import.EntryPoint == "NtQueryDirectoryFile");
        var edge = new Edge(isWindows);
        var candidates = imports
            .Where(import =>
                import.Library is "libSystem.Native" or "libc"
                || (import.Library != "QCall" && FileWords().IsMatch(import.EntryPoint))
                || edge.Find(import.Assembly, import.EntryPoint) is not null
            )
            .Select(import => (import, StandIn: edge.Find(import.Assembly, import.EntryPoint)))
            .ToList();

        candidates.Count(candidate => candidate.StandIn is not null).ShouldBeGreaterThan(50);
        candidates
            .Where(candidate =>
                candidate.StandIn is { } standIn
                && standIn.GetParameters().Length != candidate.import.Arguments
            )
            .ShouldBeEmpty("the arguments differ");
        string.Join(
                '\n',
                candidates
                    .Where(candidate => candidate.StandIn is null && !IsLeftReal(candidate.import))
                    .Select(candidate => candidate.import)
            )
            .ShouldBeEmpty();
    }

    private static bool IsLeftReal(Import import) =>
        LeftReal.Any(rule =>
            rule.Assembly.IsMatch(import.Assembly)
            && rule.EntryPoint.IsMatch(import.EntryPoint.Replace("SystemNative_", ""))
        );

    private static IEnumerable<Import> ReadImports(string runtime)
    {
        foreach (
            var path in Directory
                .GetFiles(runtime, "*.dll", SearchOption.AllDirectories)
                .Where(path => Framework().IsMatch(Path.GetFileName(path)))
        )
        {
            using var image = new PEReader(File.OpenRead(path));
            var metadata = image.HasMetadata ? image.GetMetadataReader() : null;
            foreach (
                var method in metadata
                    ?.MethodDefinitions.Select(metadata.GetMethodDefinition)
                    .Where(method => !method.GetImport().Module.IsNil)
                    ?? []
            )
            {
                var signature = metadata.GetBlobReader(method.Signature);
                signature.ReadSignatureHeader();
                yield return new(
                    Path.GetFileNameWithoutExtension(path),
                    metadata.GetString(metadata.GetModuleReference(method.GetImport().Module).Name),
                    metadata.GetString(method.GetImport().Name),
                    signature.ReadCompressedInteger()
                );
            }
        }
    }

    private static (Regex, Regex)[] ReadLeftReal()
    {
        using var reader = new StreamReader(
            typeof(ImportCoverageTests).Assembly.GetManifestResourceStream("LeftReal.txt")
        );
        var groups = reader.ReadToEnd().Trim().Split("\n\n").Skip(1).ToList();
        groups.ShouldAllBe(
            group => group.StartsWith("# ", StringComparison.Ordinal),
            "each group starts with its reason"
        );
        return
        [
            .. groups
                .SelectMany(group => group.Split('\n'))
                .Where(line => !line.StartsWith('#'))
                .Select(line => line.Split(' '))
                .Select(words => (AnyOf(words[..1]), AnyOf(words[1..]))),
        ];

        static Regex AnyOf(string[] names) =>
            new(
                $"^({string.Join('|', names.Select(name => Regex.Escape(name).Replace(@"\*", ".*")))})$"
            );
    }

    [GeneratedRegex(
        "File|Director|Volume|Drive|Disk|Path|Folder|Link|SecurityInfo|DeviceIo|CloseHandle|DuplicateHandle|Overlapped|CancelIo|ThreadpoolIo|CryptQuery|Transmit|FSEvent|Keychain(Open|Create)"
    )]
    private static partial Regex FileWords();

    [GeneratedRegex(@"^(System\.(?!Diagnostics\.EventLog)|Microsoft\.(Win32|VisualBasic|CSharp))")]
    private static partial Regex Framework();

    private sealed record Import(string Assembly, string Library, string EntryPoint, int Arguments);
}
