using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>A <see cref="RealHandle"/>, with what its <see cref="FileHandle"/> will need if it is diverted.</summary>
internal sealed class RealFileHandle(
    IOverlay overlay,
    nint value,
    string path,
    OpenRequest request,
    Rights rights,
    OpenFlags flags
) : RealHandle(overlay, value, path, request)
{
    /// <summary>The completion port that it is bound to.</summary>
    public nint Port { get; set; }

    /// <summary>Closes the handle and returns false if a test has just changed its file.</summary>
    public bool TryKeep()
    {
        var isKept = Overlay.TryTrack(this);
        if (!isKept)
        {
            _ = Native.CloseHandle(Value);
        }

        return isKept;
    }

    protected override object OwnerFor(OpenFile file) =>
        new FileHandle(Overlay.Mount, file, rights, flags) { Port = Port };
}
