using System.Diagnostics;

namespace Accidents;

/// <summary>A confined child works on the test's files, and changes nothing else.</summary>
internal static class ConfinementCases
{
    private const string Git = "git -c user.name=Test -c user.email=test@example.com";

    private static string Precious => Real.PathOf("precious");

    [Case("Real")]
    public static void A_confined_git_is_started_in_the_projects_own_repository()
    {
        using var user = Shell.OfUser();
        user.Do(
            $"git init -q {Run.Start} && cd {Run.Start} && {Git} commit -q --allow-empty -m First"
        );

        Confined(Tags, "Overlay");
        Confined(Tags, "Guarded");
        Confined(Tags_in_a_mock, "Real");

        user.Do($"git -C {Run.Start} tag").ShouldBeEmpty();
        Run.Passing(Tags_in_a_mock_and_is_free, "Real");
        user.Do($"git -C {Run.Start} tag").ShouldBe("v1");
    }

    [Case("Real")]
    public static void Confined_children_work_on_the_tests_files_and_on_no_others()
    {
        Real.Write("precious/file");
        Directory.CreateDirectory($"{Precious}/empty");

        Confined(Uses_three_kinds_of_child, "Overlay");
        Confined(Uses_them_in_a_loan, "Guarded");

        Directory
            .GetFileSystemEntries(Precious)
            .Select(Path.GetFileName)
            .Order()
            .ShouldBe(["empty", "file"]);
        Real.Read("precious/file").ShouldBe("real");
        Directory.GetFileSystemEntries(Run.Temp).ShouldBeEmpty();
    }

    [Case("Real")]
    public static void A_librarys_children_are_confined_too()
    {
        Real.Write("precious/file");

        Confined(Lets_a_library_start_children, "Overlay");

        Real.Read("precious/file").ShouldBe("real");
    }

    [Case("Real")]
    public static void The_setting_for_children_is_misspelled()
    {
        var start = Run.Of(Run.Does_nothing);
        start.Environment["MOCKFS_CHILDREN"] = "Confine";

        var (exitCode, output) = Run.ToEnd(start);

        exitCode.ShouldBe(1);
        output.ShouldContain("MOCKFS_CHILDREN is 'Confine'. It must be Free or Confined.");
    }

    /// <summary>strace makes the kernel seem to lack Landlock.</summary>
    [Case("Real")]
    public static void The_system_cannot_confine()
    {
        var start = Run.Of(Is_refused_a_child);
        start.Environment["MOCKFS_CHILDREN"] = "Confined";
        string[] options =
        [
            "-f",
            "-o",
            "/dev/null",
            "--seccomp-bpf",
            "-e",
            "trace=landlock_create_ruleset",
            "-e",
            "inject=landlock_create_ruleset:error=ENOSYS",
            start.FileName,
        ];
        foreach (var option in Enumerable.Reverse(options))
        {
            start.ArgumentList.Insert(0, option);
        }

        start.FileName = "strace";

        Run.Passing(start);

        Real.Has("made").ShouldBeFalse();
    }

    [Case]
    public static void Is_refused_a_child()
    {
        var refusal = Should.Throw<RealDiskException>(() =>
            Run.Child($"touch {Real.PathOf("made")}")
        );
        refusal.Message.ShouldContain("does not offer Landlock");
    }

    [Case]
    public static void Tags() => Run.Child("git tag v1").Output.ShouldContain("Permission denied");

    [Case]
    public static void Tags_in_a_mock()
    {
        using var fs = Mock.Install();
        Tags();
    }

    [Case]
    public static void Tags_in_a_mock_and_is_free()
    {
        using var fs = Mock.Install();
        Run.Child("git tag v1").ShouldBe((0, ""));
    }

    [Case]
    public static void Uses_three_kinds_of_child()
    {
        UseChildrenIn(Directory.CreateTempSubdirectory().FullName);

        // What is handed over in the starting directory, and what the project lists, is open too.
        Directory.CreateDirectory("made");
        Run.Child($"touch made/file {Real.PathOf("allowed/file")} /dev/null").ShouldBe((0, ""));
        Run.Child("touch beside").ExitCode.ShouldBe(1);

        // No other thread has been restricted, and neither is a child inside a bypass.
        using var disk = Mock.Bypass();
        Task.Run(() => File.WriteAllText($"{Precious}/own", "")).Wait();
        Run.Child($"rm {Precious}/own").ShouldBe((0, ""));
    }

    [Case]
    public static void Uses_them_in_a_loan()
    {
        using var fs = Mock.Install(new() { ["work"] = Mock.Directory() });
        using (fs.Lend("work"))
        {
            UseChildrenIn("work");
        }

        fs["work/by dotnet"].ShouldBe("text");
    }

    [Case]
    public static void Lets_a_library_start_children()
    {
        using var user = Shell.OfUser();
        Library.Load(user);
        var own = Path.GetTempFileName();

        Library.Call("run", $"echo text > {own}").ShouldBe(0);
        Library.Call("run", $"rm {Precious}/file 2> {own}").ShouldBe(1);
        Library.Call("save_in_fork", $"{Precious}/file").ShouldBe(Library.Denied);

        File.ReadAllText(own).ShouldContain("Permission denied");
        Mock.Refusals.ShouldHaveSingleItem().Message.ShouldContain("that library forks");
    }

    /// <summary>The dotnet child, which has no mock.</summary>
    [Case]
    public static void Copies_a_file_and_tries_more()
    {
        File.Copy("in", "by dotnet");
        Action[] changes =
        [
            () => File.WriteAllText($"{Precious}/new", ""),
            () => File.AppendAllText($"{Precious}/file", "more"),
            () => File.Open($"{Precious}/file", FileMode.Truncate),
            () => File.Delete($"{Precious}/file"),
            () => File.Move($"{Precious}/file", $"{Precious}/moved"),
        ];
        Array.ForEach(changes, change => Should.Throw<UnauthorizedAccessException>(change));
    }

    private static void Confined(Action step, string mode)
    {
        var start = Run.Of(step, mode);
        start.Environment["MOCKFS_CHILDREN"] = "Confined";
        Run.Passing(start);
    }

    private static void UseChildrenIn(string folder)
    {
        File.WriteAllText($"{folder}/in", "text");
        File.WriteAllText(
            $"{folder}/script",
            "#!/bin/sh\nmkdir deep && cp in deep/copy && mv deep/copy copy && ln copy hard"
        );
        File.SetUnixFileMode($"{folder}/script", UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Run.Passing(
            new ProcessStartInfo(Path.GetFullPath($"{folder}/script")) { WorkingDirectory = folder }
        );
        Run.Child($"git init -q && git add in && {Git} commit -q -m First && git ls-files", folder)
            .ShouldBe((0, "in\n"));
        var dotnet = Run.Of(Copies_a_file_and_tries_more, "Real");
        dotnet.WorkingDirectory = folder;
        Run.Passing(dotnet);
        (File.ReadAllText($"{folder}/hard"), File.ReadAllText($"{folder}/by dotnet")).ShouldBe(
            ("text", "text")
        );

        string[] changes =
        [
            $"touch {Precious}/new",
            $"echo more >> {Precious}/file",
            $"truncate -s 0 {Precious}/file",
            $"perl -e 'truncate(\"{Precious}/file\", 0) or die $!'",
            $"rm {Precious}/file",
            $"rmdir {Precious}/empty",
            $"mv {Precious}/file {Precious}/moved",
            $"mv {Precious}/file .",
            $"mv copy {Precious}/file",
            $"ln -s {Precious}/file soft && echo more >> soft",
            $"sh -c 'sh -c \"rm {Precious}/file\"'",
            $"git init -q {Precious}",
        ];
        foreach (var change in changes)
        {
            Run.Child(change, folder)
                .Output.ShouldContain("Permission denied", customMessage: change);
        }

        Run.Child($"ln {Precious}/file linked", folder).ExitCode.ShouldBe(1);
    }
}
