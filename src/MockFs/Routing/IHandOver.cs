namespace MockFs.Routing;

/// <summary>
/// What the package MockFs.Native adds to the suite's overlay: it writes the tests' new entries to
/// the disk when something outside .NET needs them. Such an entry is shared from then on, which
/// means that every call on it is the real one. All paths are full.
/// </summary>
internal interface IHandOver
{
    /// <summary>One line for each entry that was written to the disk, for the report.</summary>
    IReadOnlyList<string> Record { get; }

    /// <summary>Whether the entry at a path is shared. A link in the last position is not followed.</summary>
    bool IsShared(string path);

    /// <summary>Whether the hand-over itself is writing that path just now, which no watcher should hear of.</summary>
    bool IsWriting(string path);

    /// <summary>Hands over all that is new, and goes on doing so until the child has ended.</summary>
    /// <param name="program">For the report.</param>
    /// <param name="paths">What the test names to it. An entry that appears at one of those while it runs is known for its own.</param>
    /// <exception cref="RealDiskException">Something could not be written.</exception>
    IStartingChild BeforeChild(string program, IEnumerable<string> paths);

    /// <summary>Hands over the folder of a path. Until the result is disposed, this thread makes the path itself on the disk.</summary>
    IDisposable LetMake(string path, string forWhom);

    /// <summary>
    /// Call it before a rename or a link. If one of the two paths is shared, the other is too, until the
    /// result is disposed.
    /// </summary>
    IDisposable? Join(string from, string to);

    /// <summary>Someone is changing a path on the disk on purpose, so it must outlast the clean-up.</summary>
    void Keep(string path);

    /// <summary>Whether a child is running, so that all new entries are handed over.</summary>
    bool HasChildren { get; }
}

/// <summary>A child that is being started. Dispose it when that has succeeded or failed.</summary>
internal interface IStartingChild : IDisposable
{
    /// <summary>Null if no child was started, or its number is not known.</summary>
    int? ProcessId { set; }
}
