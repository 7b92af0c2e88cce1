using System.Text.RegularExpressions;

namespace MockFs.Sqlite;

/// <summary>
/// Lets a mock's connection attach a shared memory database. Such a database belongs to the whole process, and SQLite shares it
/// only within one file system. So the statement is made to name the real one.
/// </summary>
internal static partial class SharedMemory
{
    /// <summary>The statement to run in place of this one, or null to leave it.</summary>
    /// <param name="sql">One statement.</param>
    /// <param name="realVfs">The name of SQLite's default file system.</param>
    public static string? Redirect(string sql, string realVfs)
    {
        if (Attach().Match(sql) is not { Success: true } attach)
        {
            return null;
        }

        var name = attach.Groups["name"];
        var replacement = name.Value[0] is '\'' or '"'
            ? RedirectText(name.Value, realVfs)
            : RedirectParameter(name.Value is "?" ? "?1" : name.Value, realVfs);
        return replacement is null
            ? null
            : sql[..name.Index] + replacement + sql[(name.Index + name.Length)..];
    }

    /// <summary>Whether a statement may be one to redirect. It is asked of every statement, so it only looks at the start.</summary>
    public static bool MayAttach(ReadOnlySpan<byte> sql) =>
        sql.TrimStart(" \t\r\n;"u8)
            is [(byte)'a' or (byte)'A', (byte)'t' or (byte)'T', ..]
                or [(byte)'-' or (byte)'/', ..];

    [GeneratedRegex(
        """^(?>\s|;|--[^\n]*|/\*.*?\*/)*attach\s*(database\b\s*)?(?<name>'([^']|'')*'|"([^"]|"")*"|[$@:?]\w*)\s*as\b""",
        RegexOptions.IgnoreCase
            | RegexOptions.Singleline
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Attach();

    private static string? RedirectText(string quoted, string realVfs) =>
        new DatabaseName(quoted[1..^1], flags: 0, vfs: null)
            is { IsSharedMemory: true, VfsName: null }
            ? $"{quoted[..^1]}&vfs={realVfs}{quoted[^1]}"
            : null;

    /// <summary>Its value is not known yet, so SQLite makes the same test when the statement runs.</summary>
    private static string RedirectParameter(string name, string realVfs) =>
        $"case when ({name} glob 'file:*[?&]mode=memory*' or {name} glob 'file::memory:[?]*') "
        + $"and {name} glob '*[?&]cache=shared*' and {name} not glob '*[?&]vfs=*' "
        + $"then {name} || '&vfs={realVfs}' else {name} end";
}
