using System.Diagnostics;
using System.Reflection;

namespace MockFs.Routing;

/// <summary>Who called into System.IO.</summary>
/// <param name="Nearest">The full name of the nearest method, which may be one of .NET's own.</param>
/// <param name="Assembly">The assembly of the nearest frame outside .NET's own libraries, or "" if the stack does not tell.</param>
/// <param name="Method">The full name of that frame's method.</param>
internal readonly record struct Caller(string Nearest, string Assembly, string Method);

/// <summary>Tells who is using the file system, from the stack. That is slow, so it is asked rarely.</summary>
internal static class Callers
{
    private static readonly string[] Plumbing =
    [
        "System.IO.",
        "Interop",
        "Microsoft.Win32.SafeHandles.",
        "System.Collections.",
        "System.Linq.",
        "IL_STUB",
    ];
    private static readonly string[] DotNet =
    [
        "System.",
        "Microsoft.Win32.",
        "Microsoft.VisualBasic.",
        "Interop",
        "IL_STUB",
    ];

    /// <summary>These run other people's code, whose own frame a tail call may have removed. Whoever is beyond them is not the caller.</summary>
    private static readonly string[] Dispatchers =
    [
        "System.Threading.",
        "System.Reflection.Method",
        "System.Reflection.RuntimeMethodInfo",
        "System.RuntimeMethodHandle",
        "System.AppContext",
        "System.Delegate",
    ];

    public static Caller Find()
    {
        string? nearest = null;
        foreach (var method in Methods())
        {
            var name = NameOf(method);
            nearest ??= StartsWithAny(name, Plumbing) ? null : name;

            // A re-emitted method has no type, but is named after the original's.
            var assembly = method.DeclaringType?.Assembly.FullName!.Split(',')[0];
            if (StartsWithAny(name, Dispatchers) || !StartsWithAny(assembly ?? name, DotNet))
            {
                return new(
                    nearest ?? name,
                    StartsWithAny(name, Dispatchers) ? "" : assembly ?? "",
                    name
                );
            }
        }

        return new(nearest ?? "", "", "");
    }

    public static bool Include(string partOfName) =>
        Methods().Any(method => NameOf(method).Contains(partOfName, StringComparison.Ordinal));

    public static bool IncludeAFinalizer() =>
        Methods().Any(method => method.Name is "Finalize" or "RunFinalizers");

    /// <summary>Whether a name is one of the patterns, each a whole name or a prefix that ends in <c>*</c>.</summary>
    public static bool Matches(string name, IReadOnlyList<string> patterns) =>
        name.Length > 0
        && patterns.Any(pattern =>
            pattern.EndsWith('*')
                ? name.AsSpan().StartsWith(pattern.AsSpan(..^1), StringComparison.OrdinalIgnoreCase)
                : name.Equals(pattern, StringComparison.OrdinalIgnoreCase)
        );

    public static bool StartsWithAny(string name, string[] prefixes) =>
        Array.Exists(prefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    private static string NameOf(MethodBase method) =>
        method.DeclaringType is { } type ? $"{type.FullName}.{method.Name}" : method.Name;

    private static IEnumerable<MethodBase> Methods() =>
        new StackTrace(fNeedFileInfo: false)
            .GetFrames()
            .Select(frame => frame.GetMethod())
            .OfType<MethodBase>()
            .Where(method => method.DeclaringType?.Assembly != typeof(Callers).Assembly);
}
