namespace MockFs.WindowsPaths;

/// <summary>The questions and their answers, a line for each. Only an answer's separators are made the same on both systems.</summary>
internal sealed class Answers
{
    public List<string> Lines { get; } = [];

    /// <param name="group">Questions of one group build on each other.</param>
    /// <param name="question">The call, as it is to be shown.</param>
    /// <param name="ask">Makes it.</param>
    public void Add(string group, string question, Func<object> ask)
    {
        string answer;
        try
        {
            answer = $"<{ask() ?? "null"}>";
        }
        catch (SystemException exception)
        {
            answer = $"{exception.GetType().Name} {exception.HResult:X}";
        }

        Lines.Add($"{group}\t{question}\t{answer.Replace('\\', '/')}");
    }
}
