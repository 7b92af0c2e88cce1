using System.Reflection;
using System.Runtime.CompilerServices;

namespace MockFs.Checks;

/// <summary>How one run of the user's code ended.</summary>
/// <param name="Exception">What it threw, or null.</param>
/// <param name="HasTimedOut">Whether it is still running, in which case the exception says so.</param>
internal readonly record struct Ending(Exception? Exception, bool HasTimedOut = false);

/// <summary>Runs the user's code for a check, within the time that the options allow.</summary>
/// <param name="timeout">For one run, or null.</param>
/// <param name="isAsync">Whether the caller awaits. If not, no task of this class is ever left unfinished.</param>
internal sealed class Runner(TimeSpan? timeout, bool isAsync)
{
    /// <summary>An async lambda that is taken for an action would return at its first await, and its failure would end the process.</summary>
    public static void RefuseAsync(
        Delegate code,
        [CallerArgumentExpression(nameof(code))] string? parameter = null
    )
    {
        const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;
        ArgumentNullException.ThrowIfNull(code, parameter);
        if (
            code.Method.IsDefined(typeof(AsyncStateMachineAttribute))
            || (code.Method.MethodImplementationFlags & RuntimeAsync) != 0
        )
        {
            throw new ArgumentException(
                "This method cannot wait for async code. Use its Async form if it has one, or wait inside a plain lambda.",
                parameter
            );
        }
    }

    /// <summary>For code that is not async, so that its check finishes without ever waiting.</summary>
    public static Task Done(Action code)
    {
        code();
        return Task.CompletedTask;
    }

    /// <summary>Checks the options that both kinds of check have.</summary>
    public static void Validate(TimeSpan? timeout, int maxFailures, string parameter)
    {
        if (maxFailures < 1)
        {
            throw new ArgumentException("MaxFailures must be at least 1.", parameter);
        }

        if (timeout <= TimeSpan.Zero && timeout != Timeout.InfiniteTimeSpan)
        {
            throw new ArgumentException("Timeout must be positive, or null for none.", parameter);
        }
    }

    /// <summary>With a timeout the code gets a thread of its own, which is left behind, in its mock, if the time runs out.</summary>
    public async Task<Ending> Run(Func<Task> code)
    {
        if (timeout is not { TotalMilliseconds: > 0 and < int.MaxValue } limit)
        {
            return new(await Catch(code));
        }

        var run = Task
            .Factory.StartNew(
                () => Catch(code),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();
        try
        {
            if (isAsync)
            {
                return new(await run.WaitAsync(limit));
            }

            return run.Wait(limit) ? new(await run) : TimedOut(limit);
        }
        catch (TimeoutException)
        {
            return TimedOut(limit);
        }
    }

    private static Ending TimedOut(TimeSpan limit) =>
        new(
            new TimeoutException($"did not end within the Timeout of {limit.TotalSeconds:0.###} s"),
            HasTimedOut: true
        );

    private static async Task<Exception?> Catch(Func<Task> code)
    {
        try
        {
            await code();
            return null;
        }
        catch (Exception exception)
        {
            return exception;
        }
    }
}
