namespace MockFs.Native;

/// <summary>
/// What one run has put on the disk, for a <see cref="CleanUp"/>. It comes from this run's
/// <see cref="Ledger"/>, or from the <see cref="NoteFile"/> of one that was killed.
/// </summary>
/// <param name="Start">When it began, in ticks.</param>
internal sealed record Notes(long Start)
{
    /// <summary>For a run that was killed: a file that has been changed since this time is someone else's work.</summary>
    public long End { get; init; } = long.MaxValue;

    public List<(string Path, Identity Identity)> Made { get; } = [];

    /// <summary>The paths among those that were written on purpose, as inside <c>Mock.Bypass</c>.</summary>
    public HashSet<string> Kept { get; } = new(Places.Comparer);
}
