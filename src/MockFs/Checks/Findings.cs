using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace MockFs.Checks;

/// <summary>The failures that a check has had, with those of one cause in one group. The first of each group is told in full.</summary>
/// <param name="mostGroups">The user's <c>MaxFailures</c>.</param>
/// <param name="unit">What one run is called.</param>
internal sealed partial class Findings(int mostGroups, string unit)
{
    private readonly List<Group> groups = [];

    public bool IsFull => groups.Count >= mostGroups;

    public static string Quote(Exception exception) =>
        $"The check threw {exception.GetType().Name}:\n  {exception.Message.Trim().ReplaceLineEndings("\n  ")}";

    /// <summary>Two failures are alike if they come from one place in the check, and have one cause. Numbers do not count.</summary>
    /// <param name="exception">What the check threw.</param>
    /// <param name="cause">The mistake behind it, if that is known. Otherwise the exception's first line stands for it.</param>
    /// <param name="tell">Makes the whole message.</param>
    public void Add(Exception exception, string? cause, Func<string> tell)
    {
        cause ??= $"{exception.GetType()} {exception.Message.Trim().Split('\n')[0]}";
        var key = $"{PlaceInCheck(exception)} {WordsWithDigits().Replace(cause, "")}";
        if (groups.Find(group => group.Key == key) is { } known)
        {
            known.Count++;
        }
        else
        {
            groups.Add(new(key, exception, tell()));
        }
    }

    public void ThrowIfAny()
    {
        if (groups is [var only])
        {
            throw new MockCheckException(Tell(only), only.Exception);
        }

        if (groups.Count > 0)
        {
            var all = new AggregateException(groups.Select(group => group.Exception));
            throw new MockCheckException(TellAll(), all);
        }
    }

    /// <summary>An error that ends the check early, with the failures so far.</summary>
    public MockCheckException Stop(string message, Exception? inner) =>
        new(groups.Count == 0 ? message : $"{message}\n\nBefore that:\n\n{TellAll()}", inner);

    [GeneratedRegex(@"\w*\d\w*")]
    private static partial Regex WordsWithDigits();

    /// <summary>The outermost frame of the user's own code.</summary>
    private static string PlaceInCheck(Exception exception)
    {
        var frame = new StackTrace(exception)
            .GetFrames()
            .LastOrDefault(frame =>
                frame.GetMethod()?.Module.Assembly is { } assembly
                && assembly != typeof(Findings).Assembly
                && assembly != typeof(object).Assembly
            );
        return $"{frame?.GetMethod()?.DeclaringType} {frame?.GetMethod()} {frame?.GetILOffset()}";
    }

    private string Tell(Group group) =>
        group.Count == 1
            ? group.Message
            : $"{group.Message}\n\nIt failed in the same way in {group.Count - 1} more {unit}{(group.Count == 2 ? "" : "s")}.";

    private string TellAll()
    {
        if (groups is [var only])
        {
            return Tell(only);
        }

        var text = new StringBuilder($"The check failed in {groups.Count} different ways.");
        for (var index = 0; index < groups.Count; index++)
        {
            var heading = $"\n\n==== Failure {index + 1} of {groups.Count} ====\n";
            text.Append(heading).Append(Tell(groups[index]));
        }

        return text.ToString();
    }

    private sealed record Group(string Key, Exception Exception, string Message)
    {
        public int Count { get; set; } = 1;
    }
}
