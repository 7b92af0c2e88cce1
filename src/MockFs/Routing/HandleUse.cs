namespace MockFs.Routing;

/// <summary>
/// The first step of every call that takes a file's handle. If the file is on the disk, it replaces the handle with the real one.
/// The file stays where it is, in memory or lent, until the call is done.
/// </summary>
internal readonly ref struct HandleUse
{
    private readonly Traffic.Pass pass;
    private readonly RealCall? realCall;

    public HandleUse(scoped ref nint handle)
    {
        if (!Handles.IsFake(handle))
        {
            return;
        }

        var owner = Handles.Find(handle);
        var mount =
            Handles.FileOf(owner)?.Volume.Owner as Mount ?? (owner as MovedHandle)?.Loan?.Mount;
        pass = mount?.Traffic.Enter() ?? default;

        // The file may have moved before this got its pass.
        Moved = Handles.Find(handle) as MovedHandle;
        if (Moved is not null)
        {
            handle = Moved.Real;
            pass.Name(Moved.Path);
            realCall = Moved.Loan is null ? null : new();
        }
    }

    public MovedHandle? Moved { get; }

    public void Dispose()
    {
        if (realCall is null)
        {
            pass.Dispose();
        }
        else
        {
            realCall.EndLater(pass);
        }
    }
}
