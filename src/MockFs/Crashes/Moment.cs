using System.Collections.Immutable;

namespace MockFs.Crashes;

/// <summary>A point between two steps, and all that is not yet safe there.</summary>
/// <param name="Point">How many events have happened.</param>
/// <param name="Settled">How many of them lie before the last flush, mark or set-up.</param>
/// <param name="Marks">The marks so far.</param>
/// <param name="UnsavedFiles">The files with writes that no flush has saved, the oldest file first.</param>
/// <param name="UnsavedSteps">For each drive, the first event of each ordered step that no flush has saved.</param>
internal sealed record Moment(
    int Point,
    int Settled,
    ImmutableList<string> Marks,
    ImmutableSortedSet<FileHistory> UnsavedFiles,
    ImmutableArray<ImmutableList<Event>> UnsavedSteps
)
{
    public bool HasUnsavedSteps => UnsavedSteps.Any(steps => !steps.IsEmpty);

    public static Moment Start(int drives)
    {
        var byAge = Comparer<FileHistory>.Create(
            (one, other) => one.Node.Id.CompareTo(other.Node.Id)
        );
        var steps = Enumerable.Repeat(ImmutableList<Event>.Empty, drives);
        return new(0, 0, [], ImmutableSortedSet.Create<FileHistory>(byAge), [.. steps]);
    }

    /// <summary>For each drive, the index of its first lost event, when so many of its unsaved steps are on the disk.</summary>
    public int[] FirstLostKeeping(Func<int, int> keptSteps) =>
        [
            .. UnsavedSteps.Select(
                (steps, drive) => steps.ElementAtOrDefault(keptSteps(drive))?.Index ?? Point
            ),
        ];
}
