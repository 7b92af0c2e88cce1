namespace MockFs.Frameworks;

/// <summary>What a failed test's output says about its mock.</summary>
internal static class FailureReport
{
    private const int TreeLines = 100;
    private const int ChangeLines = 30;
    private const int MissedLines = 30;

    public static string Of(MockScope scope)
    {
        try
        {
            var changes = scope.Changes();
            return string.Join(
                Environment.NewLine,
                [
                    .. Missed(scope.MissedRealFiles()),
                    "MockFs tree:",
                    .. Excerpt.Lines(scope.ToString().Split('\n'), TreeLines),
                    changes.Count == 0 ? "MockFs changes: none" : "MockFs changes:",
                    .. Excerpt.Lines(changes, ChangeLines),
                ]
            );
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Comparing may read a lazy file that has since left the disk. That must not hide the test's own failure.
            return $"MockFs could not describe the mock: {exception.Message}";
        }
    }

    private static IEnumerable<string> Missed(IReadOnlyList<string> paths) =>
        paths.Count == 0
            ? []
            :
            [
                "MockFs hid these real files, which the code looked for:",
                .. Excerpt.Lines(paths, MissedLines),
                "To show them, set Overlay = true, Load their folder, or name the library that needs them in MockOptions.RealFor.",
            ];
}
