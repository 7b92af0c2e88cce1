using System.IO.Enumeration;
using MockFs.Callers;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.OtherSystems;

/// <summary>What .NET decides by the host without asking the system: which names match, and which are legal. See <see cref="PathHooks"/>.</summary>
internal static class RuleHooks
{
    private const char LastControl = '\u001F';

    private static Volume? Foreign =>
        Router.Active?.Volume is { } volume && IsForeign(volume) ? volume : null;

    /// <summary>What a static constructor learns is kept for every later test, so it is told of the host.</summary>
    private static bool ListsWindowsCharacters =>
        Foreign?.Rules == Rules.Windows && !CallStack.IncludesAStaticConstructor();

    /// <summary>Whether a volume has another system's rules than the host's.</summary>
    public static bool IsForeign(Volume volume) => volume.Rules != Rules.Host;

    public static void GetInvalidFileNameChars(ref char[] __result) =>
        __result = ListsWindowsCharacters ? [.. "\"<>|", .. Controls(), .. ":*?\\/"] : __result;

    public static void GetInvalidPathChars(ref char[] __result) =>
        __result = ListsWindowsCharacters ? ['|', .. Controls()] : __result;

    /// <summary>Matches a name against a listing's pattern, with the mock's case sensitivity.</summary>
    public static bool MatchesPattern(
        string __0,
        ReadOnlySpan<char> __1,
        EnumerationOptions __2,
        ref bool __result
    )
    {
        if (__2.MatchCasing != MatchCasing.PlatformDefault || Foreign is not { } volume)
        {
            return true;
        }

        __result =
            __2.MatchType == MatchType.Win32
                ? FileSystemName.MatchesWin32Expression(__0, __1, !volume.CaseSensitive)
                : FileSystemName.MatchesSimpleExpression(__0, __1, !volume.CaseSensitive);
        return false;
    }

    /// <summary>Matches a name against a watcher's filters, with the mock's case sensitivity.</summary>
    public static void MatchPattern(
        FileSystemWatcher __instance,
        ReadOnlySpan<char> __0,
        ref bool __result
    )
    {
        if (Foreign is { } volume && __instance.Filters.Count > 0)
        {
            var name = Path.GetFileName(__0).ToString();
            __result =
                name.Length > 0
                && __instance
                    .Filters.ToArray()
                    .Any(filter =>
                        FileSystemName.MatchesSimpleExpression(filter, name, !volume.CaseSensitive)
                    );
        }
    }

    private static IEnumerable<char> Controls() =>
        Enumerable.Range(0, LastControl + 1).Select(code => (char)code);
}
