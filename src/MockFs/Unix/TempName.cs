using System.Runtime.InteropServices;
using MockFs.Routing;

namespace MockFs.Unix;

/// <summary>Fills in the <c>XXXXXX</c> of a <c>mkstemp</c> template.</summary>
internal static unsafe class TempName
{
    private const int Length = 6;

    /// <summary>Leaves the template as it is if the disk is to answer.</summary>
    public static MockPath Next(byte* template, int suffixLength)
    {
        if (new MockPath(template, Intent.Change, default).Volume is null)
        {
            return default;
        }

        var end =
            template
            + MemoryMarshal.CreateReadOnlySpanFromNullTerminated(template).Length
            - suffixLength;
        Random.Shared.GetItems(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"u8,
            new Span<byte>(end - Length, Length)
        );
        return new MockPath(template, Intent.Change, default);
    }
}
