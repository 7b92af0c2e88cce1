using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The suite's overlay, as the native edges use it. Its volume holds only what the tests have
/// changed, so that volume may be asked about a path only while a <see cref="Routing.Route"/> lasts.
/// </summary>
internal interface IOverlay
{
    Mount Mount { get; }

    /// <summary>Null unless the package MockFs.Native is referenced.</summary>
    IHandOver? HandOver { get; }

    /// <summary>Differs after any name in memory has come or gone.</summary>
    int Version { get; }

    /// <summary>Answers for a path that <see cref="DiskAccess"/> has left to the mock.</summary>
    /// <exception cref="RealDiskException">Memory and the disk have each changed it.</exception>
    Route Route(ReadOnlySpan<char> path, Intent intent, Reach reach);

    /// <summary>
    /// Whether memory may have something to say about a full path. If not, the disk's entry there is the
    /// answer, provided that it is no link and that memory does not <see cref="Knows">know</see> its inode.
    /// </summary>
    bool MayKnow(ReadOnlySpan<char> path);

    /// <summary>Whether memory answers for the real entry with this inode, under any name.</summary>
    bool Knows(long inode);

    /// <summary>
    /// Whether memory may lead a path somewhere that the disk would not, as by a link. If not, and memory
    /// does not <see cref="MayKnow">know</see> the path, then it is missing if the disk lacks it.
    /// </summary>
    bool MayLeadElsewhere(ReadOnlySpan<char> path);

    /// <summary>
    /// Notes a real handle, so that it can follow its file into memory. False if the file is in memory
    /// already: the caller must close the handle, and route the call again.
    /// </summary>
    bool TryTrack(RealHandle handle);

    /// <summary>
    /// Call it before a real directory's handle is listed. If memory has changed that directory, the handle
    /// is diverted.
    /// </summary>
    void BeforeListing(RealHandle handle);

    /// <summary>Notes a view of a real file, or what views are made from, until <see cref="ForgetView"/> is called.</summary>
    void TrackView(nint view, nint source);

    bool IsView(nint view);

    void ForgetView(nint view);

    /// <summary>As <see cref="Volume.Open"/>, but the copy of a real file also takes and respects that file's real lock.</summary>
    Error Open(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file);

    /// <summary>
    /// Whether an entry may be the copy of a real file, and so must be opened with <see cref="Open"/>. Call
    /// it with the volume's lock held.
    /// </summary>
    bool MayBeLockedOnDisk(Entry entry);

    /// <summary>Refuses, or returns false, if reading through the handle would hide another process's change.</summary>
    bool MayRead(OpenFile file);

    void Close(OpenFile file);

    /// <summary>The disk's entries with memory's on top. Null if the directory is gone.</summary>
    /// <param name="path">The directory.</param>
    /// <param name="onlyNames">Whether the caller uses no more of an entry than its name and kind.</param>
    (string Name, NodeInfo Info)[]? List(string path, bool onlyNames);

    /// <summary>A watcher has heard of a real change. If memory hides that, this lists a refusal, since there is no caller to throw it to.</summary>
    void NoteRealChange(string path);

    /// <summary>Whether the tests have deleted the real entry at a path with no link in it, and put nothing in its place.</summary>
    bool HasDeleted(string path);

    Ownership OwnershipOf(ReadOnlySpan<char> path);

    /// <summary>Whether another process would find something else at a path.</summary>
    /// <param name="path">The path.</param>
    /// <param name="looksBelow">Whether changes below a directory count.</param>
    bool Differs(string path, bool looksBelow);

    /// <summary>The names in a folder that the tests have made, changed or deleted.</summary>
    List<string> ChangedNames(string folder);
}
