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
        if (!IsMocks(template))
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
        return new MockPath(ref template, Intent.Change, default);
    }

    /// <summary>The real call writes the name into the template, so it cannot be given another path.</summary>
    private static bool IsMocks(byte* template)
    {
        var real = template;
        using var path = new MockPath(ref real, Intent.Change, default);
        var given = Marshal.PtrToStringUTF8((nint)template)!;
        if (real != template && !LeadsTo(given, path.Text.ToString()))
        {
            throw Mount.CannotRedirect(given);
        }

        return path.Volume is not null;
    }

    private static bool LeadsTo(string given, string real) =>
        Path.IsPathRooted(given)
        && Links.Follow(given, Intent.Change) == Links.Follow(real, Intent.Change);
}
