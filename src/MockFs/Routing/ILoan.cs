namespace MockFs.Routing;

/// <summary>A directory of a mock for which a real folder answers, for a while.</summary>
internal interface ILoan
{
    /// <summary>Null if the path has nothing to do with it.</summary>
    Route? Route(string path, Intent intent, Reach reach);

    /// <summary>Notes a fake handle with a <see cref="MovedHandle"/>, which must come back to memory with its file.</summary>
    void Track(nint handle, MovedHandle moved);
}
