namespace MockFs.Callers;

/// <summary>What a path may be to a tool. It says only whom to look for on the stack, and grants nothing.</summary>
[Flags]
internal enum Role
{
    None = 0,

    /// <summary>Code, symbols, sources or settings, to be read.</summary>
    Code = 1,

    /// <summary>A runner's report, log or scratch file.</summary>
    Report = 2,

    /// <summary>A new or rewritten file in the runner's results directory.</summary>
    Result = 4,

    /// <summary>A count of covered lines.</summary>
    Coverage = 8,

    /// <summary>A snapshot library's file, or a directory that may hold some.</summary>
    Snapshot = 16,
}

/// <summary>
/// Tells whether a <see cref="Caller"/> is a tool, which keeps its real files under a mock.
/// docs/fidelity.md lists the tools for users.
/// </summary>
internal static class Tools
{
    private const int GuidLength = 36;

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

    private static readonly string[] SnapshotLibraries =
    [
        "Verify",
        "Snapshooter",
        "ApprovalTests",
        "ApprovalUtilities",
        "Shouldly",
    ];

    /// <summary>Set once a library has loaded that lists or makes the folders of its snapshots. Shouldly's only names files.</summary>
    public static bool MayTakeSnapshots { get; private set; }

    /// <summary>Call it for each assembly that is loaded.</summary>
    public static void Notice(string assembly)
    {
        Runners.Forget();
        if (assembly != "Shouldly" && Array.IndexOf(SnapshotLibraries, assembly) >= 0)
        {
            MayTakeSnapshots = true;
        }
    }

    public static bool Include(Caller caller, Role roles) =>
        (roles.HasFlag(Role.Code) && IsReader(caller))
        || (roles.HasFlag(Role.Coverage) && IsCoverageCounter(caller))
        || (roles.HasFlag(Role.Snapshot) && IsSnapshotLibrary(caller))
        || (roles.HasFlag(Role.Report) && Runners.Made(caller))
        || (roles.HasFlag(Role.Result) && IsUsersReporter(caller));

    private static bool IsReader(Caller caller)
    {
        if (
            caller.Nearest is { IsDotNet: true } nearest
            && nearest.NameStartsWithAny(DotNetReaders)
        )
        {
            return true;
        }

        return caller.Author is { Library: { IsUsers: false } library } author
            && (library.IsAnyOf(Readers) || QuotesSource(author));
    }

    /// <summary>Assertion libraries show the line of an assertion that failed.</summary>
    private static bool QuotesSource(Frame frame) =>
        frame.Name.StartsWith("Shouldly.Internals.", StringComparison.Ordinal)
        || frame.Name.Contains("Assertions.CallerIdentifier", StringComparison.Ordinal);

    /// <summary>
    /// Coverlet and Microsoft's tool each add a class to the assemblies that they measure. Its name
    /// ends in a GUID, dashes and all, so it is no class that C# could declare.
    /// </summary>
    private static bool IsCoverageCounter(Caller caller) =>
        caller.Author?.WrittenIn?.Name is { Length: > GuidLength } name
        && Guid.TryParseExact(name.AsSpan(^GuidLength), "D", out _);

    private static bool IsSnapshotLibrary(Caller caller) =>
        caller.Author is { Library: { IsUsers: false } library } author
        && library.IsAnyOf(SnapshotLibraries)
        && FileCalls.AreIn(author.Method);

    /// <summary>A reporter in the user's own projects shares its assembly with other code, so it is known by its class.</summary>
    private static bool IsUsersReporter(Caller caller)
    {
        var calledByRunner = caller
            .Chain.TakeWhile(frame => !Runners.IsPart(frame))
            .LastOrDefault();
        return calledByRunner is { Library.IsUsers: true, WrittenIn: { } type }
            && RunnerContracts.IsExtension(type);
    }
}
