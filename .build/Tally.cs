using System.Globalization;
using System.Text.RegularExpressions;

namespace Build;

/// <summary>Adds up the summaries of VSTest and of Microsoft.Testing.Platform.</summary>
internal static partial class Tally
{
    private static int passed;
    private static int failed;

    public static (int Passed, int Failed) Read(string output)
    {
        var summaries = Summary().Matches(Colour().Replace(output, ""));
        return (Sum("passed"), Sum("failed"));

        int Sum(string group) =>
            summaries.Sum(summary =>
                int.Parse(summary.Groups[group].Value, CultureInfo.InvariantCulture)
            );
    }

    public static void Count(string output)
    {
        var counts = Read(output);
        Interlocked.Add(ref passed, counts.Passed);
        Interlocked.Add(ref failed, counts.Failed);
    }

    /// <summary>Counts a check that the build made itself.</summary>
    public static void Pass() => Interlocked.Increment(ref passed);

    public static void Fail() => Interlocked.Increment(ref failed);

    /// <summary>A step that is no test, such as a build, counts as one failure.</summary>
    public static void AddFailureUnlessCounted() => failed = Math.Max(failed, 1);

    /// <summary>Returns the exit code.</summary>
    public static int Report()
    {
        if (passed + failed > 0)
        {
            Console.WriteLine($"{passed} passed, {failed} failed");
        }

        return failed == 0 ? 0 : 1;
    }

    /// <summary>Microsoft.Testing.Platform colours its summary when it finds itself in CI.</summary>
    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();

    [GeneratedRegex(
        @"Failed: +(?<failed>\d+), Passed: +(?<passed>\d+)|failed: (?<failed>\d+)\s+succeeded: (?<passed>\d+)"
    )]
    private static partial Regex Summary();
}
