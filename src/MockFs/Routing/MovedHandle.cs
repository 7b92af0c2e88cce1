using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The owner of a fake handle whose file is on the disk: it was handed over, or is in a lent
/// folder. <see cref="HandleUse"/> gives each call the real handle in place of the fake one.
/// </summary>
internal abstract class MovedHandle(nint real, OpenRequest request, string path)
{
    public nint Real { get; } = real;

    public OpenRequest Request { get; } = request;

    /// <summary>The real path by which it was opened.</summary>
    public string Path { get; } = path;

    /// <summary>Set if the file is lent, and so will come back.</summary>
    public ILoan? Loan { get; set; }

    /// <summary>Whether a view has been made of the real file. That cannot follow it anywhere.</summary>
    public bool WasMapped { get; set; }

    public abstract long Position { get; }

    public void Close()
    {
        CloseReal();
        if (Request.Access != Access.Read)
        {
            Loan?.NoteChange();
        }
    }

    /// <summary>The owner that the handle needs if its file goes back to memory.</summary>
    public abstract object OwnerFor(Mount mount, OpenFile file);

    protected abstract void CloseReal();
}
