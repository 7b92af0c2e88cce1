using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>A mock's lent directories. The disk alone has such a directory, in a real folder, until the loan ends. All paths are the host's.</summary>
internal interface ILoans
{
    /// <summary>The directories whose entries are on the disk just now.</summary>
    IEnumerable<DirectoryNode> Directories { get; }

    /// <summary>Call it before a pass is taken. A lent directory that was deleted and has been made again goes back to the disk.</summary>
    void CatchUp();

    /// <summary>Routes a call by a path of the mock's. Null if it has nothing to do with a loan.</summary>
    Route? Route(string path, Intent intent, Reach reach, Traffic.Pass pass);

    /// <summary>Routes a call by a path that passes through. Null unless that leads into one of the real folders.</summary>
    Route? RouteReal(string path, Intent intent, Reach reach);

    /// <summary>The place in a real folder to which a path of the mock's leads. Null if it leads elsewhere.</summary>
    string? FindReal(string path, Intent intent);

    /// <summary>Call it before a rename or a link. What the test itself may move to a real folder is the loan's, however old it is.</summary>
    void BeforeMove(string from, string to);

    /// <summary>The mock has ended. It never throws.</summary>
    void EndAll();
}

/// <summary>The loan in whose real folder a call is made.</summary>
internal interface ILoan
{
    Mount Mount { get; }

    /// <summary>Notes a fake handle with a <see cref="MovedHandle"/>, which must come back to memory with its file.</summary>
    void Track(nint handle, MovedHandle moved);

    /// <summary>Notes that SQLite has a real file open. That cannot come back, so the loan lasts until the result is disposed.</summary>
    IDisposable TrackDatabase(string realPath);

    /// <summary>Something has changed in the real folder.</summary>
    void NoteChange();
}
