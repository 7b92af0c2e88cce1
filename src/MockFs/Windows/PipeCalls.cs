using MockFs.Routing;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>What System.IO.Pipes calls. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class PipeCalls
{
    /// <summary>A pipe's name with <c>..</c> in it can lead to a file, which the client would open and write to.</summary>
    public static nint? CreateFileW(
        ref char* name,
        Rights rights,
        FileShare share,
        SecurityAttributes* security,
        FileMode disposition,
        OpenFlags flags,
        nint template
    )
    {
        using var path = new MockPath(ref name, Intent.Alter);
        return path.Volume is null ? null : throw Mount.CannotServe(path.Text, "it is no pipe.");
    }
}
