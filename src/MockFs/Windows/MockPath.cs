using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Windows;

/// <summary>A path in any of Windows' spellings, made plain and full, and routed. <see cref="Volume"/> is null when the disk is to answer.</summary>
internal readonly unsafe ref struct MockPath
{
    public MockPath(char* path, Intent intent)
        : this(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(path), intent) { }

    public MockPath(ReadOnlySpan<char> path, Intent intent)
    {
        var active = Router.Active;
        if (active is null && (intent == Intent.Read || !Guard.Applies))
        {
            return;
        }

        // After \\?\ Windows takes the text as it is; otherwise it tidies it first.
        var isTidy =
            path.StartsWith(@"\\?\")
            || (
                Path.IsPathFullyQualified(path)
                && !path.Contains('/')
                && !path.Contains(@"\.", StringComparison.Ordinal)
                && path is not [.., '.' or ' ']
            );
        Text = WithoutPrefix(isTidy || path.IsEmpty ? path : Path.GetFullPath(path.ToString()));
        if (!IsDevice(Text))
        {
            var owner = Router.Route(active, Text, intent);
            Mount = owner ?? active;
            Volume = owner?.Volume;
            Redirection =
                active is not null && Volume is null && !Path.IsPathFullyQualified(path)
                    ? WithPrefix(@"\\?\", Text.ToString())
                    : null;
        }
    }

    public ReadOnlySpan<char> Text { get; }

    /// <summary>The caller's mount, even if this path passes through it.</summary>
    public Mount? Mount { get; }

    public Volume? Volume { get; }

    /// <summary>
    /// The full path to give the disk, which would start a relative one at the real current directory and not at the mock's.
    /// .NET passes such a path only when it makes or follows a link.
    /// </summary>
    public string? Redirection { get; }

    /// <summary><c>\\?\C:\a</c> is <c>C:\a</c>, and <c>\\?\UNC\server\share</c> is <c>\\server\share</c>.</summary>
    public static ReadOnlySpan<char> WithoutPrefix(ReadOnlySpan<char> path) =>
        path switch
        {
            ['\\', '\\' or '?', '?' or '.', '\\', _, ':', '\\', ..] => path[4..],
            ['\\', '\\' or '?', '?' or '.', '\\', 'U' or 'u', 'N' or 'n', 'C' or 'c', '\\', ..] =>
                string.Concat(@"\", path[7..]),
            _ => path,
        };

    /// <summary>The opposite of <see cref="WithoutPrefix"/>, for a full path.</summary>
    public static string WithPrefix(string prefix, string path) =>
        path.StartsWith(@"\\", StringComparison.Ordinal)
            ? $"{prefix}UNC{path[1..]}"
            : prefix + path;

    /// <summary>Copies a string out as Win32 does: returns its length, or if it does not fit the size that it needs.</summary>
    public static int Write(string text, char* buffer, int size)
    {
        if (text.Length >= size)
        {
            return text.Length + 1;
        }

        text.CopyTo(new Span<char>(buffer, size));
        buffer[text.Length] = '\0';
        return text.Length;
    }

    /// <summary>Pipes, the console and NUL. Any other device path could reach a disk, so it stays in the mock, which has no such thing.</summary>
    private static bool IsDevice(ReadOnlySpan<char> path)
    {
        if (path is not ['\\', '\\', .. var rest] || rest.IndexOf('\\') is not (var end and > 0))
        {
            return false;
        }

        var name = rest[(end + 1)..].ToString().ToUpperInvariant();
        return name.StartsWith(@"PIPE\", StringComparison.Ordinal)
            || (
                rest[..end] is "." or "?"
                && name is "PIPE" or "NUL" or "CON" or "CONIN$" or "CONOUT$"
            );
    }
}
