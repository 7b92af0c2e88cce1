namespace MockFs.Crashes;

/// <summary>
/// Draws crashes from a history that has too many. It sorts the moments into situations, such as "a move, after a write and
/// before a create", and gives every kind of loss a turn in every situation before any has a second. So a bug that every
/// save has is met in the first turn, however many saves there are.
/// </summary>
internal sealed class Sampler(Timeline timeline, CrashKind kind, int seed)
{
    private readonly Random random = new(seed);

    /// <summary>What the step before a moment did. The likeliest to leave a bug open come first.</summary>
    private enum StepKind
    {
        Move,
        Delete,
        Resize,
        Mark,
        Write,
        Create,
        Flush,
        Other,
    }

    /// <summary>The crashes, which may repeat and may never end.</summary>
    public IEnumerable<Crash> Draw()
    {
        var situations = FindSituations();
        var losses = kind == CrashKind.Kill ? Loss.OfAKill : Loss.OfAPowerLoss;
        return InTurns(
            losses.SelectMany(loss => situations.Select(moments => Draw(loss, moments)))
        );
    }

    /// <summary>One of each sequence, and then another of each that has more.</summary>
    private static IEnumerable<T> InTurns<T>(IEnumerable<IEnumerable<T>> sequences)
    {
        var waiting = new Queue<IEnumerator<T>>(
            sequences.Select(sequence => sequence.GetEnumerator())
        );
        while (waiting.TryDequeue(out var next))
        {
            if (next.MoveNext())
            {
                yield return next.Current;
                waiting.Enqueue(next);
            }
        }
    }

    private IEnumerable<Crash> Draw(Loss loss, List<Moment> situation)
    {
        var moments = situation.FindAll(moment => loss.IsPossible(timeline, moment));
        do
        {
            foreach (var moment in moments)
            {
                yield return loss.Apply(new Crash(timeline, kind, moment), random);
            }
        } while (loss.HasVariants && moments.Count > 0);
    }

    /// <summary>
    /// Groups the moments by the kinds of the steps around them. Situations that recur come first, since only
    /// they can hold what every save does.
    /// </summary>
    private List<List<Moment>> FindSituations()
    {
        var moments = timeline.Moments;
        var steps = moments.ConvertAll(KindOfStepBefore);
        var situations = Enumerable
            .Range(0, moments.Count)
            .GroupBy(
                index => (Before: At(index - 1), Last: steps[index], Next: At(index + 1)),
                index => moments[index]
            );
        var likeliestFirst = situations
            .OrderBy(situation => situation.Count() == 1)
            .ThenBy(situation => situation.Key.Last)
            .ThenByDescending(situation => situation.Count());
        return [.. likeliestFirst.Select(Spread)];

        StepKind? At(int index) => index >= 0 && index < steps.Count ? steps[index] : null;
    }

    /// <summary>
    /// Orders a situation's moments so that even the first few come from the whole run, and from each of the
    /// files that it arises with.
    /// </summary>
    private List<Moment> Spread(IEnumerable<Moment> situation)
    {
        Moment[] moments = [.. situation];
        random.Shuffle(moments);
        var byFile = moments
            .GroupBy(moment => timeline.LastBefore(moment)?.Text)
            .OrderByDescending(file => file.Count());
        return [.. InTurns(byFile)];
    }

    private StepKind KindOfStepBefore(Moment moment)
    {
        var last = timeline.LastBefore(moment);
        if (last is null || last.IsSetUp)
        {
            return StepKind.Other;
        }

        return last.Kind switch
        {
            EventKind.Name when timeline[last.Node!].Creation == last => StepKind.Create,
            EventKind.Name => StepKind.Move,
            EventKind.Unname => StepKind.Delete,
            EventKind.Resize => StepKind.Resize,
            EventKind.Mark => StepKind.Mark,
            EventKind.Write => StepKind.Write,
            EventKind.Flush => StepKind.Flush,
            _ => StepKind.Other,
        };
    }
}
