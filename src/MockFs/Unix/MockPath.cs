using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// The path argument of a stand-in, decoded from its C string and routed. <see cref="Volume"/> is
/// null when the disk is to answer. Dispose it when the call is done.
/// </summary>
internal readonly unsafe ref struct MockPath
{
    /// <summary>How many characters to give it on the stack; a longer path goes to the heap.</summary>
    public const int BufferSize = 256;

    private readonly Route route;

    /// <param name="path">The call's argument. It is replaced if the disk must be given another path.</param>
    /// <param name="intent">What the call may do.</param>
    /// <param name="buffer">Room for the text.</param>
    /// <param name="reach">What else the call needs.</param>
    public MockPath(
        scoped ref byte* path,
        Intent intent,
        Span<char> buffer,
        Reach reach = Reach.Usual
    )
    {
        Mount = Router.Active;
        if (!Router.Concerns(Mount, intent))
        {
            return;
        }

        Text = Decode(path, buffer);
        if (Mount?.Volume.Syntax is WindowsSyntax syntax)
        {
            // .NET has made it a full path, so a bare "C:" is what its Unix code has left of "C:/".
            if (Text is [_, ':'])
            {
                Text = $"{Text}/";
            }

            if (!Text.IsEmpty && !syntax.IsFullyQualified(Text))
            {
                Text = Mount.GetFullPath(Text.ToString());
            }
        }
        else if (Mount?.RealCurrentDirectory is { } current && Text is [not '/', ..])
        {
            Text = Path.GetFullPath(Text.ToString(), current);
        }

        route = Router.Route(Mount, Text, intent, reach);
        if (
            Volume?.Rules == Rules.Windows
            && !Volume.Syntax.HasDrives
            && WindowsErrors.FindWindowsRoot(Text) is { } refusal
        )
        {
            route.Dispose();
            throw refusal;
        }

        // The disk would start a relative path at the real current directory, and not at the mock's.
        var isRelative = Mount is not null && *path is not ((byte)'/' or 0);
        if (Volume is null && (route.RealPath is not null || isRelative))
        {
            var real = route.RealPath ?? Path.Combine(Mount!.BasePath, Text.ToString());
            path = (byte*)PathBuffers.Hold(real, Encoding.UTF8);
            Text = real;
            IsRedirected = true;
        }
        else if (route.RealPath is { } other)
        {
            Text = other;
        }
    }

    /// <summary>Whether the disk must be given <see cref="Text"/> in place of the call's own path.</summary>
    public bool IsRedirected { get; }

    /// <inheritdoc cref="Route.Loan"/>
    public ILoan? Loan => route.Loan;

    public ReadOnlySpan<char> Text { get; }

    /// <summary>The caller's mount, even if this path passes through it.</summary>
    public Mount? Mount { get; }

    public Volume? Volume => route.Mount?.Volume;

    /// <summary>The mount that has the <see cref="Volume"/>.</summary>
    public Mount? Owner => route.Mount;

    /// <inheritdoc cref="Route.Overlay"/>
    public IOverlay? Overlay => route.Overlay;

    /// <summary>See <see cref="Router.Join"/>.</summary>
    public static IDisposable? Join(byte* from, byte* to)
    {
        if (Router.Active is not { } mount || (mount.Loans is null && mount.HandOver is null))
        {
            return null;
        }

        return Router.Join(
            mount,
            DiskAccess.FullPathOf(mount, Decode(from, default)),
            DiskAccess.FullPathOf(mount, Decode(to, default))
        );
    }

    public static ReadOnlySpan<char> Decode(byte* path, Span<char> buffer)
    {
        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(path);
        return Ascii.ToUtf16(bytes, buffer, out var length) == OperationStatus.Done
            ? buffer[..length]
            : Encoding.UTF8.GetString(bytes);
    }

    /// <summary>Writes a C string, and returns whether it fitted.</summary>
    public static bool TryWrite(string text, byte* buffer, int size)
    {
        if (
            size < 1
            || !Encoding.UTF8.TryGetBytes(text, new Span<byte>(buffer, size - 1), out var length)
        )
        {
            return false;
        }

        buffer[length] = 0;
        return true;
    }

    public void Dispose() => route.DisposeAfterRealCall();
}
