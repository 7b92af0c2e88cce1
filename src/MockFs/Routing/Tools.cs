namespace MockFs.Routing;

/// <summary>What a path may be to a tool. Only then is it worth asking who is calling.</summary>
[Flags]
internal enum Role
{
    None = 0,

    /// <summary>Code, symbols, sources or settings, to be read.</summary>
    Code = 1,

    /// <summary>A runner's report or log, or a count of covered lines.</summary>
    Report = 2,

    /// <summary>A snapshot library's file, or a directory that may hold some.</summary>
    Snapshot = 4,
}

/// <summary>The libraries that keep their real files under a mock, and which files those are. docs/fidelity.md lists them for users.</summary>
internal static class Tools
{
    /// <summary>.NET's own readers, by the name of the method that called into System.IO.</summary>
    private static readonly string[] DotNetReaders =
    [
        "System.Diagnostics.StackTraceSymbols",
        "System.Diagnostics.FileVersionInfo",
        "System.Reflection.",
        "System.Runtime.",
        "System.Resources.",
        "System.Net.NetworkInformation.",
        "System.TimeZoneInfo",
        "System.Configuration.",
    ];

    private static readonly string[] Readers =
    [
        "Microsoft.CodeAnalysis*",
        "Microsoft.Extensions.DependencyModel",
        "Microsoft.AspNetCore.Mvc.Testing",
        "NLog",
        "log4net",
    ];

    private static readonly string[] Runners =
    [
        "Microsoft.Testing.*",
        "Microsoft.TestPlatform.*",
        "Microsoft.VisualStudio.TestPlatform.*",
        "MSTest*",
        "nunit.engine*",
        "NUnit3.TestAdapter",
        "xunit.runner.*",
        "xunit.v3.runner.*",
        "TUnit.Engine",
    ];

    private static readonly string[] SnapshotLibraries =
    [
        "Verify",
        "Snapshooter*",
        "ApprovalTests",
        "ApprovalUtilities",
        "Shouldly",
    ];

    /// <summary>Set once a library has loaded that lists or makes the folders of its snapshots. Shouldly's only names files.</summary>
    public static bool MayTakeSnapshots { get; private set; }

    public static void Notice(string assembly) =>
        MayTakeSnapshots |= assembly != "Shouldly" && Callers.Matches(assembly, SnapshotLibraries);

    /// <param name="path">The path.</param>
    /// <param name="intent">What the call may do.</param>
    /// <param name="isBystander">Whether the flow has no mock of its own. A runner never writes from a test's.</param>
    public static Role RolesOf(ReadOnlySpan<char> path, Intent intent, bool isBystander) =>
        (intent == Intent.Read && IsCodeOrSetting(path) ? Role.Code : 0)
        | (isBystander || IsCoverageFile(path) ? Role.Report : 0)
        | (IsSnapshot(path) ? Role.Snapshot : 0);

    public static bool Include(Caller caller, Role roles) =>
        ((roles & Role.Code) != 0 && IsReader(caller))
        || ((roles & Role.Report) != 0 && IsRunner(caller))
        || ((roles & Role.Snapshot) != 0 && Callers.Matches(caller.Assembly, SnapshotLibraries));

    /// <summary>Assertion libraries quote the source of the assertion.</summary>
    private static bool IsReader(Caller caller) =>
        Callers.StartsWithAny(caller.Nearest, DotNetReaders)
        || Callers.Matches(caller.Assembly, Readers)
        || caller.Method.StartsWith("Shouldly.Internals.", StringComparison.Ordinal)
        || caller.Method.Contains("Assertions.CallerIdentifier", StringComparison.Ordinal);

    /// <summary>
    /// Coverage tools put their code into the assemblies that they measure. The parts of a runner that call a test directly are
    /// left out, since a tail call may have removed the test's own frame.
    /// </summary>
    private static bool IsRunner(Caller caller) =>
        Callers.StartsWithAny(caller.Method, ["Coverlet.", "Microsoft.CodeCoverage."])
        || (
            Callers.Matches(caller.Assembly, Runners)
            && !caller.Assembly.Contains(".TestFramework", StringComparison.Ordinal)
            && !caller.Method.Contains(".Execution.", StringComparison.Ordinal)
            && (
                caller.Assembly != "TUnit.Engine"
                || caller.Method.Contains(".Reporters.", StringComparison.Ordinal)
            )
        );

    private static bool IsCodeOrSetting(ReadOnlySpan<char> path) =>
        path
            is [.., '.', 'd', 'l', 'l']
                or [.., '.', 'p', 'd', 'b']
                or [.., '.', 'e', 'x', 'e']
                or [.., '.', 'c' or 'f', 's']
                or [.., '.', 'v', 'b']
        || path.EndsWith(".deps.json")
        || path.EndsWith(".config")
        || path.EndsWith(".nlog")
        || path.StartsWith("/etc/")
        || path.EndsWith("/os-release");

    /// <summary>Coverlet counts hits in a file called <c>Assembly_guid</c>, which it writes from whatever flow ends the process.</summary>
    private static bool IsCoverageFile(ReadOnlySpan<char> path) =>
        path.Length > 37 && path[^37] == '_' && Guid.TryParseExact(path[^36..], "D", out _);

    private static bool IsSnapshot(ReadOnlySpan<char> path) =>
        (
            path.Contains("ed.", StringComparison.Ordinal)
            && Path.GetExtension(Path.GetFileNameWithoutExtension(path))
                is ".verified"
                    or ".received"
                    or ".approved"
        ) || (MayTakeSnapshots && path.Contains("__snapshots__", StringComparison.Ordinal));
}
