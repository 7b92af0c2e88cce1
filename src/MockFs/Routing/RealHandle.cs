using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// A real handle that reads a file under the suite's overlay. When a test changes that file, the
/// handle is diverted: it keeps its number, and the volume answers for it from then on.
/// </summary>
internal class RealHandle(IOverlay overlay, nint value, string path, OpenRequest request)
{
    private volatile object? owner;

    public IOverlay Overlay { get; } = overlay;

    public nint Value { get; } = value;

    /// <summary>The full path by which it was opened.</summary>
    public string Path { get; } = path;

    public OpenRequest Request { get; } = request;

    /// <summary>What <see cref="Handles.Find"/> gives for it. Null until it is diverted.</summary>
    public object? Owner => owner;

    /// <summary>Held while its number is in use by someone other than its owner, so that it stays open.</summary>
    public Lock Gate { get; } = new();

    public bool IsClosed { get; set; }

    /// <summary>
    /// Whether a listing has begun on the disk. It must end there, so the handle is no longer diverted.
    /// </summary>
    public bool IsListing { get; set; }

    /// <summary>The overlay's note of which file it is.</summary>
    public object? Tag { get; set; }

    public void Divert(OpenFile file) => owner = OwnerFor(file);

    protected virtual object OwnerFor(OpenFile file) => file;
}
