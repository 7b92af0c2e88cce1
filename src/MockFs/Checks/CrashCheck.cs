using MockFs.Crashes;

namespace MockFs.Checks;

/// <summary><see cref="MockScope.CheckCrashes"/>: runs a check in a mock of each state that the <see cref="Planner"/> gives.</summary>
internal sealed class CrashCheck(
    Timeline timeline,
    CrashOptions options,
    Runner runner,
    Func<MockTree, Trial> install,
    Func<MockCrash, Task> check
)
{
    /// <summary>So many states are found before they are checked, so that a short history has an exact total from the start.</summary>
    private const int LookAhead = 256;

    private readonly Findings findings = new(options.MaxFailures, "state");

    private string Kind => options.Kind == CrashKind.Kill ? "a kill" : "a power loss";

    public async Task<MockCheck> Run()
    {
        if (!timeline.HasChanges)
        {
            throw new InvalidOperationException(
                "Nothing has been changed under this mock, so no crash could do harm. Run the code first, then check its crashes."
            );
        }

        var planner = new Planner(timeline, options);
        using var states = planner.States().GetEnumerator();
        var ahead = new Queue<Crash>();
        var done = 0;
        while (!findings.IsFull)
        {
            while (ahead.Count < LookAhead && states.MoveNext())
            {
                ahead.Enqueue(states.Current);
            }

            var isTotalKnown = ahead.Count < LookAhead;
            var total = isTotalKnown ? done + ahead.Count : planner.MostStates;
            if (!ahead.TryDequeue(out var crash))
            {
                break;
            }

            await Check(crash, done, total, isTotalKnown);
            done++;
            options.Progress?.Report((done, total));
        }

        findings.ThrowIfAny();
        return new(done, planner.IsComplete ? null : DescribeSample(done));
    }

    private async Task Check(Crash crash, int index, int total, bool isTotalKnown)
    {
        var shown = new MockCrash(crash);
        using var trial = install(shown.Tree);
        shown.Scope = trial.Scope;
        var ending = await runner.Run(() => check(shown));
        if (ending.Exception is not { } exception)
        {
            return;
        }

        var state = $"state {index + 1} of {(isTotalKnown ? "" : "at most ")}{total}";
        var explanation = new Explanation(crash);
        var again =
            $"To get this state again: Mock.Install(fs.Crashes({OptionsAsCode()}).ElementAt({index}).Tree)";
        if (ending.HasTimedOut)
        {
            throw findings.Stop(
                $"The check {exception.Message} after {Kind}, in {state}.\n\n{explanation.Tell()}\n{again}",
                exception
            );
        }

        findings.Add(exception, explanation.Cause?.Name, () =>
            $"The check failed after {Kind}, in {state}.\n\n{explanation.Tell()}\n{Findings.Quote(exception)}\n\n{again}"
        );
    }

    private string DescribeSample(int runs)
    {
        var limit =
            runs < options.MaxStates
                ? "the history has too many ways to crash to go through them all"
                : $"there are more states than MaxStates ({options.MaxStates})";
        var leftOut =
            options.Kind == CrashKind.Kill
                ? "kills at other moments, and at other places within a write"
                : "other moments, and other combinations of lost writes";
        return $"{limit}. The runs are a sample, spread over the kinds of loss and the history's {timeline.Moments.Count} moments. "
            + $"Left out are {leftOut}. Raise MaxStates, change Seed, or check a shorter history";
    }

    /// <summary>The options that choose the states, as C#.</summary>
    private string OptionsAsCode()
    {
        var usual = new CrashOptions();
        string?[] settings =
        [
            options.Kind == usual.Kind ? null : $"Kind = CrashKind.{options.Kind}",
            options.SectorSize == usual.SectorSize ? null : $"SectorSize = {options.SectorSize}",
            options.MaxStates == usual.MaxStates ? null : $"MaxStates = {options.MaxStates}",
            options.Seed == usual.Seed ? null : $"Seed = {options.Seed}",
        ];
        var code = string.Join(", ", settings.OfType<string>());
        return code == "" ? "" : $"new() {{ {code} }}";
    }
}
