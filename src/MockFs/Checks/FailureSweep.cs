using System.Diagnostics;
using MockFs.Failures;
using MockFs.Storage;

namespace MockFs.Checks;

/// <summary><see cref="MockScope.CheckFailures"/>. The first run fixes how many more there are, so code that varies cannot prolong it.</summary>
internal sealed class FailureSweep(
    FailureOptions options,
    Func<Trial> install,
    Func<Task> act,
    Func<MockFailure, Task> check
)
{
    private const int MostShown = 12;

    // When a lasting failure is lifted, so that code which retries for ever comes to an end.
    private const int MostRefusals = 100_000;
    private const int MostSlowRefusals = 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Error error = Fault.ToError(options.Error);

    public async Task<MockCheck> Run()
    {
        var count = await Count();
        var (runs, isComplete) = (0, true);
        for (var target = 0; target < count.Count; target++)
        {
            foreach (var isLasting in new[] { false, true })
            {
                using var trial = install();
                var attempt = await Try(trial, target, isLasting);

                // Paths are not compared, since temp names differ in every run.
                var hasStruck = attempt.Seen.Count > target;
                isComplete &=
                    hasStruck
                    && attempt
                        .Seen.Take(target + 1)
                        .Select(seen => seen.Kind)
                        .SequenceEqual(count.Take(target + 1).Select(seen => seen.Kind));
                if (hasStruck)
                {
                    runs++;
                    await Check(attempt, target, isLasting);
                }
            }
        }

        if (runs == 0)
        {
            throw new InvalidOperationException(
                "The code used the file system only in its first run, so nothing could be made to fail. Make its objects inside the action."
            );
        }

        // Code that does more in later runs than in its first has operations that were never reached.
        return new(runs, isComplete && (await Count(mayBeEmpty: true)).Count == count.Count);
    }

    private async Task<List<MockOperation>> Count(bool mayBeEmpty = false)
    {
        using var trial = install();
        var attempt = await Try(trial, int.MaxValue, isLasting: false);
        if (attempt.Exception is { } exception)
        {
            throw new MockCheckException(
                $"The code threw {exception.GetType().Name} though no operation was made to fail: {exception.Message}",
                exception
            );
        }

        return attempt.Seen.Count > 0 || mayBeEmpty
            ? attempt.Seen
            : throw new InvalidOperationException(
                "The code made no operation that FailureOptions matches, so nothing could be made to fail."
            );
    }

    private async Task<Attempt> Try(Trial trial, int target, bool isLasting)
    {
        var (seen, refusals, start, isStuck) = (new List<MockOperation>(), 0, 0L, false);
        var fault = new Fault(
            trial.Mount,
            options.Operations,
            options.Glob,
            skip: 0,
            times: int.MaxValue
        )
        {
            Decide = (operation, path, destination) =>
            {
                var fails = !isStuck && (isLasting ? seen.Count >= target : seen.Count == target);
                if (fails)
                {
                    start = refusals++ == 0 ? Stopwatch.GetTimestamp() : start;
                    isStuck =
                        refusals >= MostRefusals
                        || (
                            refusals >= MostSlowRefusals
                            && Stopwatch.GetElapsedTime(start) > Patience
                        );
                }

                seen.Add(
                    new(
                        operation,
                        path,
                        destination,
                        MockOperation.Describe(fails ? error | Error.Injected : Error.None)
                    )
                );
                return fails ? error : Error.None;
            },
        };

        Exception? exception;
        using (trial.Observer.Add(fault))
        {
            exception = await Trial.Catch(act);
        }

        return isStuck
            ? throw new MockCheckException(
                $"The code seems to retry for ever. It made {refusals} more attempts after a failure that lasts: {seen[target]}",
                exception
            )
            : new(seen, exception);
    }

    private async Task Check(Attempt attempt, int target, bool isLasting)
    {
        var failure = new MockFailure(attempt.Seen[target], isLasting, attempt.Exception);
        if (await Trial.Catch(() => check(failure)) is not { } verdict)
        {
            return;
        }

        var shown = attempt
            .Seen.Skip(Math.Max(0, target - MostShown))
            .Take(Math.Min(target, MostShown) + MostShown);
        var kinds = string.Join(
            " | ",
            $"{options.Operations}".Split(", ").Select(kind => $"FileOperation.{kind}")
        );
        throw new MockCheckException(
            $"The check failed after operation {target + 1} was made to fail: {failure}\n\nWhat the code asked for:\n  {string.Join("\n  ", shown)}\n\n{Trial.Quote(verdict)}\n\n"
                + $"To get this failure again: fs.Fail({kinds}, \"{options.Glob ?? "/**"}\", FileError.{options.Error}, skip: {target}{(isLasting ? "" : ", times: 1")})",
            verdict
        );
    }

    private sealed record Attempt(List<MockOperation> Seen, Exception? Exception);
}
