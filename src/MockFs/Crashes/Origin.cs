using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A node as it was when the history first knew it.</summary>
/// <param name="Blueprint">Its description.</param>
/// <param name="Names">The names that it had from the start. None for a root, and for a node that was made later.</param>
internal sealed record Origin(Blueprint Blueprint, List<(DirectoryNode Parent, string Name)> Names);
