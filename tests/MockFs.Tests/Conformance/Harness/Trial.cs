using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace MockFs.Tests.Conformance;

/// <summary>
/// One side of a comparison: a fresh folder, and the log of what each step in it returned or threw. A step is named by
/// its own source text. Whatever a body does outside a step is set-up, and must succeed.
/// </summary>
internal sealed class Trial(string home, string test) : IDisposable
{
    private readonly List<string> log = [];
    private readonly Stack<IDisposable> held = [];

    /// <summary>An empty directory. Its parent is private to this trial too.</summary>
    public string Root { get; } = Path.Join(home, "root");

    public IReadOnlyList<string> Log => log;

    /// <summary>Tells apart the rounds of a loop. It is added to the name of each step, in brackets.</summary>
    public string Case { get; set; }

    /// <summary>The full path for one written with slashes. Dots and a final separator are kept.</summary>
    public string this[string path] => Path.Join(Root, Native(path));

    public static string Native(string path) => path.Replace('/', Path.DirectorySeparatorChar);

    /// <summary>Makes files, each holding its own path, and directories, whose paths end in a slash.</summary>
    public void Make(params string[] paths)
    {
        foreach (var path in paths)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(this[path]));
            if (!path.EndsWith('/'))
            {
                File.WriteAllText(this[path], path);
            }
        }
    }

    /// <summary>Keeps something open until the body ends.</summary>
    public T Hold<T>(T resource)
        where T : IDisposable
    {
        held.Push(resource);
        return resource;
    }

    /// <summary>Logs a result or an exception. A result that is disposable is disposed.</summary>
    public void Step<T>(Func<T> call, [CallerArgumentExpression(nameof(call))] string name = "")
    {
        name = OnOneLine(name).Replace("() => ", "") + (Case is null ? "" : $" [{Case}]");
        if (KnownDifferences.Covering(test, name) is { } known)
        {
            log.Add($"{name} is left out: {known}");
            return;
        }

        string outcome;
        try
        {
            var result = call();
            using (result as IDisposable)
            {
                outcome = Text.Of(result);
            }
        }
        catch (Exception exception)
            when (exception is not (UnitTestAssertException or ShouldAssertException))
        {
            outcome = Text.Of(exception);
        }

        log.Add(Normalize($"{name} -> {outcome}"));
    }

    public void Step(Action call, [CallerArgumentExpression(nameof(call))] string name = "") =>
        Step(
            () =>
            {
                call();
                return "done";
            },
            name
        );

    public void Step(Func<Task> call, [CallerArgumentExpression(nameof(call))] string name = "") =>
        Step(() => call().GetAwaiter().GetResult(), name);

    public void Step<T>(
        Func<Task<T>> call,
        [CallerArgumentExpression(nameof(call))] string name = ""
    ) => Step(() => call().GetAwaiter().GetResult(), name);

    /// <summary>A step whose result is a listing, which no two file systems give in the same order.</summary>
    public void List<T>(
        Func<IEnumerable<T>> call,
        [CallerArgumentExpression(nameof(call))] string name = ""
    ) => Step(() => call().Select(item => Text.Of(item)).Order(StringComparer.Ordinal), name);

    /// <summary>A step's name is its source text, and must not depend on where the formatter broke the lines.</summary>
    public static string OnOneLine(string source)
    {
        var joined = Regex.Replace(source, @"(?<=[(\[])\r?\n\s*|\r?\n\s*(?=[.)\]])", "");
        return Regex.Replace(joined, @"\r?\n\s*", " ");
    }

    public string Normalize(string text) => text.Replace(home, "~");

    public void Dispose()
    {
        while (held.TryPop(out var resource))
        {
            resource.Dispose();
        }
    }
}
