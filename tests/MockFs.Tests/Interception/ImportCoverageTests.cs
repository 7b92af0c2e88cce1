using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using MockFs.Interception;

namespace MockFs.Tests.Interception;

/// <summary>
/// Every native import of the shared frameworks that could concern a file is redirected, or is in LeftReal.txt with a reason. On Unix
/// that is all of System.Native and libc. "build matrix" adds the runtime packs of every supported version and system.
/// </summary>
[TestClass]
public partial class ImportCoverageTests
{
    private static readonly (Regex Assembly, Regex EntryPoint)[] LeftReal = ReadLeftReal();

    public static IEnumerable<string> Runtimes =>
        [RuntimeEnvironment.GetRuntimeDirectory(), .. Packs.Where(IsBaseRuntime)];

    /// <summary>ASP.NET Core and Windows Desktop.</summary>
    public static IEnumerable<string> OtherFrameworks =>
        [
            Path.GetDirectoryName(typeof(Microsoft.AspNetCore.Http.HttpContext).Assembly.Location),
            .. Packs.Where(pack => !IsBaseRuntime(pack)),
        ];

    private static string[] Packs =>
        Environment.GetEnvironmentVariable("MOCKFS_RUNTIME_PACKS")?.Split(Path.PathSeparator) ?? [];

    [TestMethod]
    [DynamicData(nameof(Runtimes))]
    public void Every_file_system_import_is_redirected_or_left_real_for_a_reason(string runtime)
    {
        var redirected = ShouldAccountForEveryImport(runtime);

        redirected.Count.ShouldBeGreaterThan(50);
        redirected
            .Where(pair => pair.StandIn.GetParameters().Length != pair.Import.Arguments)
            .ShouldBeEmpty("the arguments differ");
    }

    [TestMethod]
    [DynamicData(nameof(OtherFrameworks))]
    public void So_is_every_one_of_the_other_shared_frameworks(string framework) =>
        ShouldAccountForEveryImport(framework);

    /// <summary>Returns the imports that have a stand-in.</summary>
    private static List<(Import Import, MethodInfo StandIn)> ShouldAccountForEveryImport(
        string folder
    )
    {
        var imports = ReadImports(folder).Distinct().ToList();
        var edge = new Edge(
            isWindows: imports.Exists(import => import.EntryPoint == "NtQueryDirectoryFile")
        );
        var all = imports.ConvertAll(import =>
            (Import: import, StandIn: edge.Find(import.Assembly, import.EntryPoint))
        );
        var missed = all.Where(pair => pair.StandIn is null)
            .Select(pair => pair.Import)
            .Where(import => MayConcernAFile(import) && !IsLeftReal(import));

        imports.ShouldNotBeEmpty();
        string.Join('\n', missed).ShouldBeEmpty();
        return all.FindAll(pair => pair.StandIn is not null);
    }

    private static bool IsBaseRuntime(string pack) =>
        pack.Contains("microsoft.netcore.app", StringComparison.Ordinal);

    private static bool MayConcernAFile(Import import) =>
        import.Library is "libSystem.Native" or "libc"
        || (import.Library != "QCall" && FileWords().IsMatch(import.EntryPoint));

    private static bool IsLeftReal(Import import) =>
        LeftReal.Any(rule =>
            rule.Assembly.IsMatch(import.Assembly)
            && rule.EntryPoint.IsMatch(import.EntryPoint.Replace("SystemNative_", ""))
        );

    private static IEnumerable<Import> ReadImports(string runtime)
    {
        // A self-contained program has the frameworks in its own folder, among its packages.
        var isShared =
            Path.TrimEndingDirectorySeparator(runtime)
            != Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);
        var files = Directory.GetFiles(runtime, "*.dll", SearchOption.AllDirectories);
        foreach (
            var path in files.Where(path => isShared || Framework().IsMatch(Path.GetFileName(path)))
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
                .Select(words => (AnyOf(words[0].Split(',')), AnyOf(words[1..]))),
        ];

        static Regex AnyOf(string[] names) =>
            new(
                $"^({string.Join('|', names.Select(name => Regex.Escape(name).Replace(@"\*", ".*").Replace(@"\?", ".")))})$"
            );
    }

    [GeneratedRegex(
        "File|Director|Volume|Drive|Disk|Path|Folder|Link|SecurityInfo|DeviceIo|CloseHandle|DuplicateHandle|Overlapped|CancelIo|ThreadpoolIo|CryptQuery|Transmit|FSEvent|Keychain(Open|Create)|Stg|Storage|Save|OpenStore|ExportLog|ExportedLog|ClearLog|Dump|PrivateProfile|ShellExec|CreateProcess|StartDoc"
    )]
    private static partial Regex FileWords();

    [GeneratedRegex(@"^(System\.|Microsoft\.(Win32|VisualBasic|CSharp|AspNetCore))")]
    private static partial Regex Framework();

    private sealed record Import(string Assembly, string Library, string EntryPoint, int Arguments);
}
