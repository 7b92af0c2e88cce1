using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>Fills in the <c>XXXXXX</c> of a <c>mkstemp</c> template.</summary>
internal static unsafe class TempName
{
    private const int Length = 6;

    /// <summary>Whether the last call failed because another name is needed.</summary>
    public static bool IsTaken =>
        Marshal.GetLastSystemError() == Native.ToPlatformError(Pal.EEXIST);

    /// <summary>Returns false, and leaves the template as it is, if the real call can be given it.</summary>
    public static bool TryFill(byte* template, int suffixLength)
    {
        var name = template;
        using (var path = new MockPath(ref name, Intent.Change, default))
        {
            // With MockFs.Native even a real name is chosen here, since the hand-over must learn
            // it.
            if (path.Volume is null && !path.IsRedirected && SuiteDisk.Mount?.HandOver is null)
            {
                return false;
            }
        }

        var templateLength = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(template).Length;
        var end = template + templateLength - suffixLength;
        Random.Shared.GetItems(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"u8,
            new Span<byte>(end - Length, Length)
        );
        return true;
    }
}
