using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>
/// The path argument of a stand-in, in any of Windows' spellings, made plain and full, and routed.
/// <see cref="Volume"/> is null when the disk is to answer. Dispose it when the call is done.
/// </summary>
internal readonly unsafe ref struct MockPath
{
    private readonly Route route;

    /// <param name="path">The call's argument. It is replaced if the disk must be given another path.</param>
    /// <param name="intent">What the call may do.</param>
    /// <param name="reach">What else the call needs.</param>
    public MockPath(scoped ref char* path, Intent intent, Reach reach = Reach.Usual)
        : this(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(path), intent, reach)
    {
        if (IsRedirected)
        {
            path = (char*)PathBuffers.Hold(Native.LongPath(Text.ToString()), Encoding.Unicode);
        }
    }

    public MockPath(ReadOnlySpan<char> path, Intent intent, Reach reach = Reach.Usual)
    {
        var active = Router.Active;
        if (!Router.Concerns(active, intent))
        {
            return;
        }

        Text = Syntax.WithoutDevicePrefix(
            IsTidy(path) || path.IsEmpty ? path : Path.GetFullPath(path.ToString())
        );
        if (!IsDevice(Text))
        {
            route = Router.Route(active, Text, intent, reach);
            Text = route.RealPath ?? Text;

            // The disk would start a relative path at the real current directory, and not at the mock's.
            var isRelative =
                active is not null && !path.IsEmpty && !Path.IsPathFullyQualified(path);
            IsRedirected = Volume is null && (route.RealPath is not null || isRelative);
        }
    }

    public ReadOnlySpan<char> Text { get; }

    /// <summary>The mount that has the <see cref="Volume"/>.</summary>
    public Mount? Owner => route.Mount;

    public Volume? Volume => route.Mount?.Volume;

    /// <inheritdoc cref="Route.Overlay"/>
    public IOverlay? Overlay => route.Overlay;

    /// <summary>Whether the disk must be given <see cref="Text"/> in place of the call's own path.</summary>
    public bool IsRedirected { get; }

    /// <inheritdoc cref="Route.Loan"/>
    public ILoan? Loan => route.Loan;

    /// <summary>See <see cref="Router.Join"/>.</summary>
    public static IDisposable? Join(char* from, char* to)
    {
        if (
            to is null
            || Router.Active is not { } mount
            || (mount.Loans is null && mount.HandOver is null)
        )
        {
            return null;
        }

        return Router.Join(mount, FullPathOf(new string(from)), FullPathOf(new string(to)));
    }

    public static string FullPathOf(string path) =>
        Syntax.WithoutDevicePrefix(Path.GetFullPath(path)).ToString();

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

    public void Dispose() => route.DisposeAfterRealCall();

    /// <summary>Pipes, the console and NUL. Any other device path could reach a disk, so it stays in the mock, which has no such thing.</summary>
    public static bool IsDevice(ReadOnlySpan<char> path)
    {
        if (path is not ['\\', '\\', .. var rest])
        {
            return false;
        }

        var serverLength = rest.IndexOf('\\');
        if (serverLength <= 0)
        {
            return false;
        }

        var isLocal = rest[..serverLength] is "." or "?";
        var name = rest[(serverLength + 1)..].ToString().ToUpperInvariant();
        return name.StartsWith(@"PIPE\", StringComparison.Ordinal)
            || (isLocal && name is "PIPE" or "NUL" or "CON" or "CONIN$" or "CONOUT$");
    }

    /// <summary>
    /// Whether Windows would use the path as it is. It always does after <c>\\?\</c>, and otherwise
    /// tidies it first.
    /// </summary>
    private static bool IsTidy(ReadOnlySpan<char> path)
    {
        if (path.StartsWith(@"\\?\"))
        {
            return true;
        }

        return Path.IsPathFullyQualified(path)
            && !path.Contains('/')
            && !path.Contains(@"\.", StringComparison.Ordinal)
            && path is not [.., '.' or ' '];
    }
}
