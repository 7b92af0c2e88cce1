using MockFs.Callers;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.OtherSystems;

/// <summary>
/// Makes <see cref="Path"/> read Windows' syntax on Unix, in a flow whose mock has <see cref="MockOptions.WindowsPaths"/>. Only the
/// functions that know of roots are replaced. The others are .NET's own, with <see cref="IsDirectorySeparator"/> swapped in.
/// A hook that returns false replaces its method, and <c>__0</c> is the first argument.
/// </summary>
internal static class PathHooks
{
    private static WindowsSyntax? Active => Router.Active?.Volume.Syntax as WindowsSyntax;

    public static bool IsDirectorySeparator(char character) =>
        character == '/' || (character == '\\' && Active is not null);

    public static void GetRootLength(ReadOnlySpan<char> __0, ref int __result) =>
        __result = Active?.RootLength(__0) ?? __result;

    public static void IsPartiallyQualified(ReadOnlySpan<char> __0, ref bool __result) =>
        __result = Active is { } syntax ? !syntax.IsFullyQualified(__0) : __result;

    public static void IsEffectivelyEmpty(ReadOnlySpan<char> __0, ref bool __result) =>
        __result |= WindowsSyntax.IsBlank(__0) && Active is not null;

    public static void IsEffectivelyEmpty(string? __0, ref bool __result) =>
        IsEffectivelyEmpty(__0.AsSpan(), ref __result);

    public static void NormalizeDirectorySeparators(string? __0, ref string? __result) =>
        __result =
            __0 is not null && Active is not null
                ? WindowsSyntax.WithSingleSeparators(__0)
                : __result;

    public static void IsPathRooted(ReadOnlySpan<char> __0, ref bool __result) =>
        __result = __result || Active?.RootLength(__0) > 0;

    public static void IsPathRooted(string? __0, ref bool __result) =>
        IsPathRooted(__0.AsSpan(), ref __result);

    public static void GetPathRoot(ReadOnlySpan<char> __0, ref ReadOnlySpan<char> __result) =>
        __result = Active is { } syntax ? syntax.RootOf(__0) : __result;

    public static void GetPathRoot(string? __0, ref string? __result)
    {
        if (Active is { } syntax)
        {
            __result = WindowsSyntax.IsBlank(__0)
                ? null
                : WindowsSyntax.WithSingleSeparators(syntax.RootOf(__0).ToString());
        }
    }

    public static void GetFileName(ReadOnlySpan<char> __0, ref ReadOnlySpan<char> __result)
    {
        if (Active is { } syntax)
        {
            var start = Math.Max(syntax.RootLength(__0), __0.LastIndexOfAny('/', '\\') + 1);
            __result = __0[start..];
        }
    }

    public static bool GetFullPath(string? __0, ref string? __result)
    {
        // .NET itself throws for a null or empty path, and for one with a null character.
        if (
            string.IsNullOrEmpty(__0)
            || __0.Contains('\0')
            || Router.Active is not { Volume.Syntax: WindowsSyntax } mount
        )
        {
            return true;
        }

        __result = WindowsSyntax.IsBlank(__0) ? throw EmptyPath("path") : mount.GetFullPath(__0);
        return false;

        static ArgumentException EmptyPath(string parameter) =>
            new("The path is empty.", parameter);
    }

    public static bool GetFullPath(string? __0, string? __1, ref string? __result)
    {
        if (
            Active is not { } syntax
            || __0 is null
            || __1 is null
            || !syntax.IsFullyQualified(__1)
            || $"{__0}{__1}".Contains('\0')
        )
        {
            return true;
        }

        __result = syntax.GetFullPath(__0, __1);
        return false;
    }

    /// <summary>A static constructor gets the host's spelling, which later tests can use too.</summary>
    public static void GetTempPath(ref string __result)
    {
        if (Active is { } syntax && !CallStack.IncludesAStaticConstructor())
        {
            __result = syntax.WithOwnRoot(__result).ToString();
        }
    }

    /// <summary>A path of the host's is on drive C, so there is a way from one to the other.</summary>
    public static void GetRelativePath(ref string? __0, ref string? __1, ref StringComparison __2)
    {
        if (Router.Active?.Volume is not { } volume || !RuleHooks.IsForeign(volume))
        {
            return;
        }

        __2 = volume.NameComparer.Comparison;
        if (volume.Syntax is WindowsSyntax syntax)
        {
            __0 = syntax.IsHostPath(__0) ? WindowsSyntax.FirstDrive + __0 : __0;
            __1 = syntax.IsHostPath(__1) ? WindowsSyntax.FirstDrive + __1 : __1;
        }
    }
}
