using System.Runtime.InteropServices;
using System.Text;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>A C string that names a path, decoded and routed. <see cref="Volume"/> is null when the disk is to answer.</summary>
internal readonly unsafe ref struct MockPath
{
    /// <summary>How many characters to give it on the stack; a longer path goes to the heap.</summary>
    public const int BufferSize = 256;

    public MockPath(byte* path, Intent intent, Span<char> buffer, bool mayBeRelative = false)
    {
        Mount = Router.Active;
        if (Mount is null && (intent == Intent.Read || !Guard.Applies))
        {
            return;
        }

        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(path);
        Text =
            Ascii.ToUtf16(bytes, buffer, out var length) == System.Buffers.OperationStatus.Done
                ? buffer[..length]
                : Encoding.UTF8.GetString(bytes);
        if (Mount?.RealCurrentDirectory is { } current && Text is [not '/', ..])
        {
            Text = Path.GetFullPath(Text.ToString(), current);
        }

        Volume = Router.Route(Mount, Text, intent)?.Volume;
        if (Volume?.Rules == Rules.Windows)
        {
            WindowsErrors.RefuseDriveLetter(Text);
        }

        if (
            Mount is not null
            && Volume is null
            && *path != '/'
            && intent != Intent.Read
            && !mayBeRelative
        )
        {
            throw Mount.RelativeToTheDisk(Text);
        }
    }

    public ReadOnlySpan<char> Text { get; }

    /// <summary>The caller's mount, even if this path passes through it.</summary>
    public Mount? Mount { get; }

    public Volume? Volume { get; }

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
}
