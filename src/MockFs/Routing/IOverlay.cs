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
    /// If not, and the disk has an entry at this full path that is no link and whose inode memory
    /// does not <see cref="Knows">know</see>, then that entry is the answer.
    /// </summary>
    bool MayKnow(ReadOnlySpan<char> path);

    bool Knows(long inode);

    /// <summary>If not, a path that it does not <see cref="MayKnow">know</see> and that the disk lacks is missing.</summary>
    bool MayLeadElsewhere(ReadOnlySpan<char> path);

    /// <summary>Notes a real handle, so that it can follow its file into memory. False if that has gone there already: close the handle, and ask again.</summary>
    bool TryTrack(RealHandle handle);

    /// <summary>Lets a real directory's handle list what memory has, if that has come to differ.</summary>
    void BeforeListing(RealHandle handle);

    /// <summary>Notes a view of a real file, or what views are made from, until <see cref="ForgetView"/> is called.</summary>
    void TrackView(nint view, nint source);

    bool IsView(nint view);

    void ForgetView(nint view);

    /// <summary>As <see cref="Volume.Open"/>, but the copy of a real file also takes and respects that file's real lock.</summary>
    Error Open(ReadOnlySpan<char> path, in OpenRequest request, out OpenFile file);

    /// <summary>If so, it must be opened with <see cref="Open"/>. Call it with the volume's lock held.</summary>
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

    Hold HoldOn(ReadOnlySpan<char> path);

    /// <summary>Whether another process would find something else at a path.</summary>
    /// <param name="path">The path.</param>
    /// <param name="looksBelow">Whether changes below a directory count.</param>
    bool Differs(string path, bool looksBelow);

    /// <summary>The names in a folder that the tests have made, changed or deleted.</summary>
    List<string> ChangedNames(string folder);
}
