namespace MockFs.Routing;

/// <summary>A directory of a mock for which a real folder answers, for a while.</summary>
internal interface ILoan
{
    /// <summary>Null if the path has nothing to do with it.</summary>
    Route? Route(string path, Intent intent, Reach reach);

    /// <summary>The place in the real folder to which a path of the mock's leads. Null if it leads elsewhere.</summary>
    string? FindReal(string path, Intent intent);

    /// <summary>Makes the mock's own copy and the real folder the same.</summary>
    /// <exception cref="IOException">That is not possible.</exception>
    void Sync();

    /// <summary>Notes a fake handle with a <see cref="MovedHandle"/>, which must come back to memory with its file.</summary>
    void Track(nint handle, MovedHandle moved);
}
