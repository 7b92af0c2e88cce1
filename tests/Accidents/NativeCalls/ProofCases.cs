using System.Runtime.InteropServices;

namespace Accidents;

/// <summary>A real entry is changed or removed only on proof that the run has made it.</summary>
internal static class ProofCases
{
    private static readonly string InOutput = Path.Join(AppContext.BaseDirectory, "users.txt");

    [Case("Real")]
    public static void The_user_saves_files_while_a_child_runs() =>
        ExpectUsersFilesAfter(Changes_what_the_user_saved_beside_a_child);

    [Case("Real")]
    public static void The_user_saves_files_after_a_library_has_run_a_command() =>
        ExpectUsersFilesAfter(Changes_what_the_user_saved_after_a_command);

    [Case("Overlay")]
    public static void A_child_makes_a_file_that_it_was_not_given()
    {
        var (named, other) = (NewTempPath(), NewTempPath());
        Run.Child($"touch {named}");
        using (var child = Shell.OfTest())
        {
            child.Do($"touch {other}");
        }

        File.Delete(named);
        File.Delete(other);

        Mock.Bypass(() => (File.Exists(named), File.Exists(other))).ShouldBe((false, true));
        var refusal = Should.Throw<RealDiskException>(() => Run.Child($"cat {other}"));
        refusal.Message.ShouldContain("name its output in its arguments");
        Mock.Bypass(() => File.Delete(other));
    }

    [Case("Real")]
    public static void A_child_takes_the_users_file_away_and_makes_it_again()
    {
        Directory.CreateDirectory($"{Run.Start}/src");
        File.WriteAllText($"{Run.Start}/top", "mine");
        File.WriteAllText($"{Run.Start}/src/deep", "mine");
        File.WriteAllText(InOutput, "mine");

        Run.Passing(Deletes_what_children_have_made_again);

        string[] files = [$"{Run.Start}/top", $"{Run.Start}/src/deep", InOutput];
        files.Select(File.ReadAllText).ShouldBe(["mine", "mine", "mine"]);
        File.Delete(InOutput);
    }

    [Case]
    public static void Deletes_what_children_have_made_again()
    {
        using (var child = Shell.OfTest())
        {
            child.Do($"rm top src/deep && sed -i s/x/y/ {InOutput}");
        }

        Run.Child("printf mine | tee top src/deep").ExitCode.ShouldBe(0);
        Array.ForEach(["top", "src/deep", InOutput], File.Delete);
    }

    [Case("Real")]
    public static void An_open_file_is_moved_over_the_users()
    {
        Directory.CreateDirectory(Run.Start);
        File.WriteAllText($"{Run.Start}/settings", "mine");

        Run.Passing(Saves_by_a_move_beside_a_child);

        File.ReadAllText($"{Run.Start}/settings").ShouldBe("mine");
    }

    [Case]
    public static void Saves_by_a_move_beside_a_child()
    {
        using (var writer = new StreamWriter("new"))
        {
            writer.Write("text");
            Run.Child("true");

            Should.Throw<RealDiskException>(() => File.Move("new", "settings", overwrite: true));
        }

        File.Move("new", "settings", overwrite: true);
        File.ReadAllText("settings").ShouldBe("text");
    }

    [Case("Overlay")]
    public static void The_user_links_to_a_file_of_the_tests()
    {
        using var user = Shell.OfUser();
        var path = NewTempPath();
        File.WriteAllText(path, "first");
        Run.Child("true");
        user.Do($"ln {path} {path}.kept");

        File.WriteAllText(path, "second");

        File.ReadAllText(path).ShouldBe("second");
        user.Do($"cat {path}.kept && rm {path}.kept").ShouldBe("first");
    }

    [Case("Real")]
    public static void The_user_moves_a_file_of_this_runs_time_into_a_folder_of_the_tests()
    {
        var warning = Run.Passing(Deletes_a_folder_that_has_the_users_file);

        File.ReadAllText($"{Run.Temp}/work/draft").ShouldBe("mine");
        warning.ShouldContain($"MockFs has left '{Run.Temp}/work/draft'");
    }

    [Case("Real", "Overlay")]
    public static void A_child_moves_a_real_file_into_a_lent_folder()
    {
        var real = Real.Write("only copy");
        using var fs = Mock.Install(new() { ["work/own"] = "" });
        var lent = fs.Lend("work");
        using (var user = Shell.OfUser())
        {
            user.Do($"mv '{real}' {lent.Path}/moved");
        }

        Should.Throw<RealDiskException>(() => File.Delete("work/moved"));
        Should.Throw<RealDiskException>(() => File.WriteAllText($"{lent.Path}/moved", ""));
        Should.Throw<IOException>(() => fs["work/moved"] = "");
        Should.Throw<IOException>(lent.Dispose).Message.ShouldContain($"'{lent.Path}/moved'");

        fs["work/moved"].ShouldBe("real");
        using var disk = Mock.Bypass();
        Directory.GetFileSystemEntries(lent.Path).Select(File.ReadAllText).ShouldBe(["real"]);
        Directory.Delete(lent.Path, recursive: true);
    }

    [Case("Overlay", "Guarded")]
    public static void A_library_opens_a_real_file_again_to_write()
    {
        using var user = Shell.OfUser();
        Library.Load(user);
        var path = Real.Write("fixture");
        using var reader = Mock.Bypass(() => File.OpenHandle(path));
        var byNumber = $"/proc/self/fd/{reader.DangerousGetHandle()}";
        const int WriteAndTruncate = 0x201;

        int[] errors =
        [
            Library.Call("save_through_proc", path),
            Library.Call("save_through_dev", path),
            Library.Call("save_by_reopening", path),
            Library.Call("save", Real.Link("link", byNumber)),
            Open(byNumber, WriteAndTruncate) < 0 ? Marshal.GetLastPInvokeError() : 0,
        ];

        Real.Read("fixture").ShouldBe("real");
        errors.ShouldAllBe(error => error == Library.Denied);
        Mock.Refusals.Count.ShouldBe(errors.Length);
        Mock.Refusals[0].Path.ShouldBe(path);
    }

    [Case("Real")]
    public static void A_move_out_of_a_mock_fails_half_way()
    {
        Real.Write("store/target");
        var link = Real.Link("store/link", "target");
        using var fs = Mock.Install(
            new() { ["source"] = Mock.File("new") with { Mode = UnixFileMode.None } },
            new() { Passthrough = [Real.PathOf("store")] }
        );

        Should.Throw<UnauthorizedAccessException>(() => File.Move("source", link, overwrite: true));

        Real.Read("store/link").ShouldBe("real");
    }

    [Case]
    public static void Changes_what_the_user_saved_beside_a_child()
    {
        using var user = Shell.OfUser();
        user.Do("mkdir src");
        using var child = Shell.OfTest();
        ChangeWhatIsSavedNow(user);
    }

    [Case]
    public static void Changes_what_the_user_saved_after_a_command()
    {
        using var user = Shell.OfUser();
        user.Do("mkdir src");
        Library.Load(user);
        Library.Call("run", "exit 7").ShouldBe(7);
        ChangeWhatIsSavedNow(user);
    }

    [Case]
    public static void Deletes_a_folder_that_has_the_users_file()
    {
        using var user = Shell.OfUser();
        user.Do("printf mine > draft");
        Directory.CreateDirectory($"{Run.Temp}/work");
        Run.Child("true");
        user.Do($"mv draft {Run.Temp}/work");

        Directory.Delete($"{Run.Temp}/work", recursive: true);

        Directory.Exists($"{Run.Temp}/work").ShouldBeFalse();
    }

    private static string NewTempPath() => Path.Join(Path.GetTempPath(), $"{Guid.NewGuid():N}.txt");

    private static void ChangeWhatIsSavedNow(Shell user)
    {
        user.Do($"printf mine > {Run.Temp}/a && printf mine > src/new.cs");

        File.Delete($"{Run.Temp}/a");
        File.WriteAllText("src/new.cs", "the test's");

        (File.Exists($"{Run.Temp}/a"), File.ReadAllText("src/new.cs")).ShouldBe(
            (false, "the test's")
        );
    }

    private static void ExpectUsersFilesAfter(Action step)
    {
        var start = Run.Of(step);
        start.Environment["MOCKFS_REPORT"] = Real.PathOf("report");

        Run.Passing(start);

        File.ReadAllText($"{Run.Temp}/a").ShouldBe("mine");
        File.ReadAllText($"{Run.Start}/src/new.cs").ShouldBe("mine");
        Real.Read("report").ShouldContain($"{Run.Temp}/a (appeared during this run)");
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true, BestFitMapping = false)]
    private static extern int Open([MarshalAs(UnmanagedType.LPUTF8Str)] string path, int flags);
}
