using System.Reflection;
using System.Runtime.CompilerServices;
using MockFs.Failures;
using MockFs.Routing;

namespace MockFs.Checks;

/// <summary>A fresh mock that the calling flow is in, for one run of a check.</summary>
internal sealed record Trial(Mount Mount, Observer Observer, Action End) : IDisposable
{
    public void Dispose() => End();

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

    /// <summary>What the code threw, or null.</summary>
    public static async Task<Exception?> Catch(Func<Task> code)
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

    public static string Quote(Exception exception) =>
        $"The check threw {exception.GetType().Name}:\n  {exception.Message.Trim().ReplaceLineEndings("\n  ")}";
}
