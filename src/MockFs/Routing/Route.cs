namespace MockFs.Routing;

/// <summary>The most that a call can do to the path it names.</summary>
internal enum Intent
{
    Read,

    /// <summary>Opens what it leads to for writing.</summary>
    Write,

    /// <summary>Changes the metadata of what it leads to.</summary>
    Alter,

    /// <summary>Makes a directory, unless the name is taken.</summary>
    MakeDirectory,

    /// <summary>Removes the name, if it is there.</summary>
    Remove,

    /// <summary>Creates, removes or moves the name, or changes its metadata. A link is not followed.</summary>
    Change,
}

/// <summary>What a call needs beyond its <see cref="Intent"/>. Only the suite's overlay and a loan care, since they have that on the disk.</summary>
[Flags]
internal enum Reach
{
    Usual = 0,

    /// <summary>A link in the last position is not followed, though the intent would.</summary>
    LinkItself = 1 << 0,

    /// <summary>A link in the last position is followed, though the intent would not.</summary>
    Target = 1 << 1,

    /// <summary>The volume must answer, even for an entry that the tests have not changed.</summary>
    Node = 1 << 2,

    /// <summary>As <see cref="Node"/>, and the call will read a file's bytes.</summary>
    Bytes = Node | (1 << 3),

    /// <summary>It matters whether a directory is empty.</summary>
    Emptiness = 1 << 4,

    /// <summary>All that is below a directory goes with it.</summary>
    Tree = 1 << 5,

    /// <summary>The last name is a pattern, so the call lists the directory before it.</summary>
    Pattern = 1 << 6,

    /// <summary>
    /// The path is the journal of a database that is in memory. It stays in memory too, even in a folder that
    /// has been handed over.
    /// </summary>
    Unshared = 1 << 7,

    /// <summary>As <see cref="Node"/>, and the call holds on to a directory: to watch it, or as the current one.</summary>
    Held = Node | (1 << 8),
}

/// <summary>Who answers one call. Dispose it when the call is done.</summary>
/// <param name="Mount">The mount whose volume answers, or null for the disk.</param>
internal readonly record struct Route(Mount? Mount) : IDisposable
{
    /// <summary>
    /// The path to use, if that is not the one in the call. It is for the disk, or for the volume if
    /// <see cref="Mount"/> is set.
    /// </summary>
    public string? RealPath { get; init; }

    /// <summary>The overlay that has let a read through to the disk. It must be told of a handle that the call opens.</summary>
    public IOverlay? Overlay { get; init; }

    /// <summary>Keeps the real entries that the call needs in the volume.</summary>
    public IDisposable? Lease { get; init; }

    /// <summary>Keeps entries from moving between memory and the disk in the middle of the call.</summary>
    public Traffic.Pass Pass { get; init; }

    /// <summary>The lent folder that has the path. It must be told of a handle that the call opens.</summary>
    public ILoan? Loan { get; init; }

    /// <summary>Set if the route must last until the disk has answered.</summary>
    public RealCall? RealCall { get; init; }

    /// <summary>Ends the call, but keeps its entries in the volume until the result is disposed, on any thread.</summary>
    public IDisposable? KeepEntries()
    {
        Pass.Dispose();
        return Lease;
    }

    /// <summary>For a stand-in, whose caller may be about to make the real call.</summary>
    public void DisposeAfterRealCall()
    {
        if (RealCall is null)
        {
            Dispose();
        }
        else
        {
            RealCall.EndLater(Pass);
        }
    }

    public void Dispose()
    {
        Lease?.Dispose();
        if (RealCall is null)
        {
            Pass.Dispose();
        }
        else
        {
            RealCall.End(Pass);
        }
    }
}
