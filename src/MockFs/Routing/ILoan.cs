namespace MockFs.Routing;

/// <summary>
/// A directory of a mock that is lent to other processes. While the loan lasts, calls on it go to a real
/// folder.
/// </summary>
internal interface ILoan
{
    /// <summary>Routes a call. Null if its path has nothing to do with this loan.</summary>
    Route? Route(string path, Intent intent, Reach reach);

    /// <summary>The place in the real folder to which a path of the mock's leads. Null if it leads elsewhere.</summary>
    string? FindReal(string path, Intent intent);

    /// <summary>Makes the mock's own copy and the real folder the same.</summary>
    /// <exception cref="IOException">That is not possible.</exception>
    void Sync();

    /// <summary>Notes a fake handle with a <see cref="MovedHandle"/>, which must come back to memory with its file.</summary>
    void Track(nint handle, MovedHandle moved);
}
