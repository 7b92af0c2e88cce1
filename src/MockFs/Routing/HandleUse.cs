namespace MockFs.Routing;

/// <summary>
/// The first step of every call that takes a file's handle. If the file has gone to the disk, it
/// replaces the handle with the real one. If not, the file stays in memory until this is disposed.
/// </summary>
internal readonly ref struct HandleUse
{
    private readonly Traffic.Pass pass;

    public HandleUse(scoped ref nint handle)
    {
        if (!Handles.MayMove || !Handles.IsFake(handle))
        {
            return;
        }

        if (Handles.FileOf(Handles.Find(handle)) is { } file)
        {
            pass = SuiteDisk.OverlayOf(file)?.HandOver?.Traffic.Enter() ?? default;
        }

        // A hand-over may have moved the file while this waited for its pass.
        Moved = Handles.Find(handle) as MovedHandle;
        handle = Moved?.Real ?? handle;
    }

    public MovedHandle? Moved { get; }

    public void Dispose() => pass.Dispose();
}
