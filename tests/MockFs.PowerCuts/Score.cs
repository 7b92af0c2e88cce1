namespace MockFs.PowerCuts;

/// <summary>Counts the real crashes that the model has, and shows those that it lacks.</summary>
internal sealed class Score
{
    private int passed;
    private int failed;

    public void Add(bool hasPassed, Func<string> problem)
    {
        if (hasPassed)
        {
            passed++;
            return;
        }

        failed++;
        Console.WriteLine(problem());
    }

    /// <summary>Returns the exit code.</summary>
    public int Report()
    {
        Console.WriteLine($"Failed: {failed}, Passed: {passed}");
        return failed == 0 ? 0 : 1;
    }
}
