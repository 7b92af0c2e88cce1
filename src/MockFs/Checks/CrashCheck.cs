using MockFs.Crashes;

namespace MockFs.Checks;

/// <summary><see cref="MockScope.CheckCrashes"/>.</summary>
internal static class CrashCheck
{
    public static async Task<MockCheck> Run(
        Timeline timeline,
        CrashOptions options,
        Func<MockTree, Trial> install,
        Func<MockCrash, Task> check
    )
    {
        if (!timeline.HasChanges)
        {
            throw new InvalidOperationException(
                "Nothing has been changed under this mock, so no crash could do harm. Run the code first, then check its crashes."
            );
        }

        var (cuts, isComplete) = new Planner(timeline, options).Plan();
        for (var index = 0; index < cuts.Count; index++)
        {
            var crash = new MockCrash(cuts[index]);
            using var trial = install(crash.Tree);
            if (await Trial.Catch(() => check(crash)) is { } failure)
            {
                throw new MockCheckException(
                    $"The check failed after {(options.Kind == CrashKind.Kill ? "a kill" : "a power loss")}, in state {index + 1} of {cuts.Count}.\n\n{crash.Explain()}\n{Trial.Quote(failure)}\n\n"
                        + $"To get this state again: Mock.Install(fs.Crashes({AsCode(options)}).ElementAt({index}).Tree)",
                    failure
                );
            }
        }

        return new(cuts.Count, isComplete);
    }

    private static string AsCode(CrashOptions options)
    {
        var usual = new CrashOptions();
        string?[] settings =
        [
            options.Kind == usual.Kind ? null : $"Kind = CrashKind.{options.Kind}",
            options.SectorSize == usual.SectorSize ? null : $"SectorSize = {options.SectorSize}",
            options.MaxStates == usual.MaxStates ? null : $"MaxStates = {options.MaxStates}",
            options.Seed == usual.Seed ? null : $"Seed = {options.Seed}",
        ];
        return options == usual
            ? ""
            : $"new() {{ {string.Join(", ", settings.OfType<string>())} }}";
    }
}
