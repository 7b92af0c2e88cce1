using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The owner of a fake handle whose file is on the disk: it was handed over, or is in a lent
/// folder. <see cref="HandleUse"/> gives each call the real handle in place of the fake one.
/// </summary>
internal abstract class MovedHandle(nint real, OpenRequest request)
{
    public nint Real { get; } = real;

    public OpenRequest Request { get; } = request;

    /// <summary>Whether a view has been made of the real file. That cannot follow it anywhere.</summary>
    public bool WasMapped { get; set; }

    public abstract long Position { get; }

    public abstract void Close();

    /// <summary>The owner that the handle needs if its file goes back to memory.</summary>
    public abstract object OwnerFor(Mount mount, OpenFile file);
}
