using MockFs.Failures;
using MockFs.Storage;

namespace MockFs.Checks;

/// <summary>
/// <see cref="MockScope.CheckFailures"/>: runs the code once to list its operations, and then again with each
/// one failing. The first run fixes how many more there are, so code that varies cannot prolong the check.
/// </summary>
internal sealed class FailureSweep(
    FailureOptions options,
    Runner runner,
    Func<Trial> install,
    Func<Task> act,
    Func<MockFailure, Task> check
)
{
    private const int MostShown = 12;

    private readonly Error error = Fault.ToError(options.Error);
    private readonly Findings findings = new(options.MaxFailures, "run");

    /// <summary>The runs that ended before the operation that was to fail.</summary>
    private readonly List<Attempt> missed = [];

    /// <summary>The first run that came to its failure by other operations than the first run's.</summary>
    private string? strayed;

    public async Task<MockCheck> Run()
    {
        var first = await RunWithoutFailure();
        if (first.Operations.Count == 0)
        {
            throw new InvalidOperationException(
                "The code made no operation that FailureOptions matches, so nothing could be made to fail."
            );
        }

        var targets = TargetsIn(first).ToList();
        for (var done = 0; done < targets.Count && !findings.IsFull; done++)
        {
            await RunAndCheck(targets[done], first);
            options.Progress?.Report((done + 1, targets.Count));
        }

        findings.ThrowIfAny();
        if (missed.Count == targets.Count)
        {
            throw new InvalidOperationException(
                "The code used the file system only in its first run, so nothing could be made to fail. Make its objects inside the action."
            );
        }

        return new(targets.Count - missed.Count, await FindGap(first, targets.Count));
    }

    private static string Name(Attempt attempt, int index)
    {
        var operation = attempt.Operations[index];
        return $"operation {index + 1} ({operation.Kind} {operation.Path})";
    }

    /// <summary>A full disk can also take the first part of a long write.</summary>
    private IEnumerable<Target> TargetsIn(Attempt first)
    {
        for (var index = 0; index < first.Operations.Count; index++)
        {
            yield return new(index);
            yield return new(index, IsLasting: true);
            if (error == Error.NoSpace && first.LongWrites.Contains(index))
            {
                yield return new(index, IsHalfWay: true);
                yield return new(index, IsLasting: true, IsHalfWay: true);
            }
        }
    }

    private async Task<Attempt> RunWithoutFailure()
    {
        using var trial = install();
        var attempt = await Try(trial, Target.None);
        if (attempt.Exception is { } exception)
        {
            throw new MockCheckException(
                $"The code threw {exception.GetType().Name} though no operation was made to fail: {exception.Message}",
                exception
            );
        }

        return attempt;
    }

    private async Task RunAndCheck(Target target, Attempt first)
    {
        using var trial = install();
        var attempt = await Try(trial, target);
        if (!attempt.HasStruck)
        {
            missed.Add(attempt);
            return;
        }

        NoteIfStrayed(attempt, first);
        var failure = new MockFailure(
            attempt.Operations[target.Index],
            target.IsLasting,
            attempt.Exception,
            trial.Scope
        );
        var ending = await runner.Run(() => check(failure));
        if (ending.Exception is not { } verdict)
        {
            return;
        }

        var when =
            $"after operation {target.Index + 1} was made to fail: {failure}\n\n{ListOperations(attempt)}";
        if (ending.HasTimedOut)
        {
            throw findings.Stop(
                $"The check {verdict.Message} {when}\n\n{HowToRepeat(target)}",
                verdict
            );
        }

        findings.Add(verdict, cause: null, () =>
            $"The check failed {when}\n\n{Findings.Quote(verdict)}\n\n{HowToRepeat(target)}"
        );
    }

    private async Task<Attempt> Try(Trial trial, Target target)
    {
        var attempt = new Attempt(target, error);
        var fault = new Fault(
            trial.Mount,
            options.Operations,
            options.Glob,
            skip: 0,
            times: int.MaxValue
        )
        {
            Decide = attempt.Decide,
        };
        Ending ending;
        using (trial.Scope.Observer.Add(fault))
        {
            ending = await runner.Run(act);
        }

        attempt.Exception = ending.Exception;
        if (ending.HasTimedOut)
        {
            throw findings.Stop(
                $"The code {ending.Exception!.Message}{DescribeHang(attempt)}",
                ending.Exception
            );
        }

        if (attempt.IsStuck)
        {
            throw findings.Stop(
                $"The code seems to retry for ever. It made {attempt.Refusals} more attempts after a failure that lasts: {attempt.Operations[target.Index]}",
                ending.Exception
            );
        }

        return attempt;
    }

    private string DescribeHang(Attempt attempt)
    {
        if (!attempt.HasStruck)
        {
            var hint =
                attempt.Target == Target.None ? "" : " An earlier run may have left a lock behind.";
            return $", though no operation had been made to fail in this run.{hint}\n\n{ListOperations(attempt)}";
        }

        var target = attempt.Target;
        var lasting = target.IsLasting ? ", with all after it" : "";
        return $" after operation {target.Index + 1} was made to fail{lasting}: {attempt.Operations[target.Index]}\n\n"
            + $"{ListOperations(attempt)}\n\n{HowToRepeat(target)}";
    }

    /// <summary>Paths are not compared, since temp names differ in every run.</summary>
    private void NoteIfStrayed(Attempt attempt, Attempt first)
    {
        for (var index = 0; index <= attempt.Target.Index && strayed is null; index++)
        {
            if (attempt.Operations[index].Kind != first.Operations[index].Kind)
            {
                strayed =
                    $"the code's operations differ from run to run, so some were never failed: {Name(first, index)} of the first run was {attempt.Operations[index].Kind} in a later one";
            }
        }
    }

    /// <summary>Why the sweep has not failed every operation, or null if it has.</summary>
    private async Task<string?> FindGap(Attempt first, int planned)
    {
        if (missed is [var miss, ..])
        {
            var ending = miss.Exception is { } exception
                ? $"the code threw {exception.GetType().Name}: {exception.Message.TrimEnd('.')}"
                : $"the code returned after {miss.Operations.Count} operations";
            return $"{missed.Count} of {planned} runs never reached the operation that was to fail. The first was for {Name(first, miss.Target.Index)}, and {ending}. "
                + "Something outside the mock, such as a static lock or a cache, may carry over from one run to the next";
        }

        if (strayed is not null)
        {
            return strayed;
        }

        var last = await RunWithoutFailure();
        var before = first.Operations.Count;
        var after = last.Operations.Count;
        return before == after
            ? null
            : $"the code made {before} operations in its first run and {after} in its last, and only those of the first were failed";
    }

    private static string ListOperations(Attempt attempt)
    {
        var centre = Math.Min(attempt.Target.Index, attempt.Operations.Count);
        var shown = attempt.Operations.Take(centre + MostShown).Skip(centre - MostShown);
        return $"What the code asked for:\n  {string.Join("\n  ", shown)}";
    }

    private string HowToRepeat(Target target)
    {
        if (target.IsHalfWay)
        {
            return "To get this failure again, give the mock a Capacity that ends within that write.";
        }

        var kinds = $"{options.Operations}".Split(", ").Select(kind => $"FileOperation.{kind}");
        var times = target.IsLasting ? "" : ", times: 1";
        return $"To get this failure again: fs.Fail({string.Join(" | ", kinds)}, \"{options.Glob ?? "/**"}\", FileError.{options.Error}, skip: {target.Index}{times})";
    }
}
