namespace Accidents;

/// <summary>What a killed run has left goes whole or stays whole.</summary>
internal static class KillCases
{
    private const string Describe = "find . -printf '%p %y %m %s %l\\n' | sort";

    [Case("Real")]
    public static void A_repository_is_made_in_what_a_killed_run_left()
    {
        using var user = Shell.OfUser();
        Run.Killed(Hands_over_two_folders_and_dies);
        user.Do($"cd {Run.Temp}/work && git init -q && ln -s file link && mkdir empty");
        var before = user.Do($"cd {Run.Temp}/work && {Describe}");

        var warning = Run.Passing(Run.Does_nothing);

        user.Do($"cd {Run.Temp}/work && {Describe}").ShouldBe(before);
        user.Do($"ls -A {Run.Temp}").ShouldBe("work");
        warning.ShouldContain($"killed has left '{Run.Temp}/work'. It stays");
        Run.Passing(Run.Does_nothing).ShouldBeEmpty();
    }

    [Case("Real")]
    public static void Any_kind_of_change_after_a_kill_keeps_the_whole_folder()
    {
        using var user = Shell.OfUser();
        string[] changes =
        [
            "chmod 600 deep/file",
            "rm file",
            "mkdir deep/empty",
            $"ln deep/file {Real.PathOf("second")}",
        ];
        foreach (var change in changes)
        {
            Run.Killed(Hands_over_two_folders_and_dies);
            var before = user.Do($"cd {Run.Temp}/work && {change} && {Describe}");

            Run.Passing(Run.Does_nothing);

            user.Do($"cd {Run.Temp}/work && {Describe}").ShouldBe(before, change);
            user.Do($"rm -r {Run.Temp}/work && rmdir {Run.Temp}");
        }
    }

    [Case("Real")]
    public static void A_run_is_killed_during_a_loan()
    {
        Run.Killed(Lends_and_dies, "Real");
        Directory.GetFiles(Directory.GetDirectories(Run.Temp).Single()).Length.ShouldBe(2);

        Run.Passing(Run.Does_nothing, "Real").ShouldBeEmpty();

        Directory.GetFileSystemEntries(Run.Temp).ShouldBeEmpty();
    }

    [Case("Real")]
    public static void A_killed_runs_lent_folder_has_been_used_since()
    {
        Run.Killed(Lends_and_dies, "Real");
        var folder = Directory.GetDirectories(Run.Temp).Single();
        File.WriteAllText($"{folder}/notes", "mine");

        Run.Passing(Run.Does_nothing, "Real").ShouldContain(folder);

        Directory.GetFiles(folder).Length.ShouldBe(3);
    }

    [Case]
    public static void Hands_over_two_folders_and_dies()
    {
        foreach (var name in new[] { "work", "other" })
        {
            Directory.CreateDirectory($"{Run.Temp}/{name}/deep");
            File.WriteAllText($"{Run.Temp}/{name}/file", "the test's");
            File.WriteAllText($"{Run.Temp}/{name}/deep/file", "the test's");
        }

        Run.Child("true");
        Run.Die();
    }

    [Case]
    public static void Lends_and_dies()
    {
        var fs = Mock.Install(new() { ["work/before"] = "" });
        fs.Lend("work");
        File.WriteAllText("work/during", "text");
        Run.Die();
    }
}
