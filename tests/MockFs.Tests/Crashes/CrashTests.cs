using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Crashes;

[TestClass]
public class CrashTests
{
    private static readonly MockOptions Crashable = new() { Crashable = true };
    private static readonly CrashOptions Kill = new() { Kind = CrashKind.Kill };

    [TestMethod]
    public void The_failure_tells_what_happened_why_and_how_to_see_it_again()
    {
        using var box = new Sandbox(new() { ["settings"] = "old" }, Crashable);
        File.WriteAllText("temp", "new!");
        File.Move("temp", "settings", overwrite: true);

        var failure = Should.Throw<MockCheckException>(() =>
            box.Fs.CheckCrashes(_ => Require(File.ReadAllText("settings") is "old" or "new!"))
        );

        failure
            .Message.Replace(box.Root + Path.DirectorySeparatorChar, "")
            .ShouldBe(
                """
                The check failed after a power loss, in state 6 of 7.

                What the code had done:
                  Create temp
                  Write 4 bytes at 0 of temp   <- lost
                  Move temp to settings
                  -- the power failed here --
                The system keeps changes in memory for a while, so a power loss can undo any that were not flushed to the disk.

                What the files then held:
                  temp: there is no such file
                  settings: nothing (0 bytes)

                Likely cause: 'temp' was renamed before it was flushed, so the new name reached the disk and the bytes did not. Call Flush(flushToDisk: true) on its FileStream before the move. Closing a stream does not do that.

                The check threw InvalidDataException:
                  The settings are damaged.

                To get this state again: Mock.Install(fs.Crashes().ElementAt(5).Tree)
                """.ReplaceLineEndings("\n")
            );
        using var again = Mock.Install(box.Fs.Crashes().ElementAt(5).Tree);
        File.ReadAllText("settings").ShouldBeEmpty();
    }

    [TestMethod]
    public void Writing_in_place_and_a_promise_that_came_too_early_are_named()
    {
        using var box = new Sandbox(new() { ["settings"] = "old" }, Crashable);
        File.WriteAllText("settings", "new");
        box.Fs.Mark("saved");

        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(_ => Require(File.ReadAllText("settings") != ""), Kill)
            )
            .Message.ShouldContain("was written over in place");
        Should
            .Throw<MockCheckException>(() =>
                box.Fs.CheckCrashes(crash =>
                    Require(crash.Marks is [] || File.ReadAllText("settings") != "old")
                )
            )
            .Message.ShouldContain("the mark 'saved' was made before");
        box.Fs.Crashes(Kill)
            .ElementAt(1)
            .ToString()
            .ShouldBe(
                $"The process was killed after \"Empty {box["settings"]}\". Nothing before that was lost."
            );
    }

    [TestMethod]
    public async Task A_check_runs_in_a_mock_of_its_own_with_the_same_options_and_first_directory()
    {
        using var box = new Sandbox(
            new()
            {
                ["sub/a"] = "1",
                ["twin"] = Mock.HardLink("sub/a"),
                ["big/b"] = "234",
            },
            Crashable with
            {
                Capacity = 10,
                CaseSensitive = false,
            }
        );
        Directory.SetCurrentDirectory("sub");
        File.AppendAllText("a", "5");
        var before = box.Fs.Snapshot().ToJson();

        var result = await box.Fs.CheckCrashesAsync(async crash =>
        {
            await File.WriteAllTextAsync("TWIN", "x");
            (
                Directory.GetCurrentDirectory(),
                File.ReadAllText("sub/a"),
                new DriveInfo(box.Root).TotalFreeSpace
            ).ShouldBe((box.Root, "x", 6));
            Mock.Current.Changes().Count.ShouldBe(2);
        });

        (result.Runs, box.Fs.Snapshot().ToJson(), Mock.Current).ShouldBe((3, before, box.Fs));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Overlaid_and_loaded_files_crash_too(bool overlay)
    {
        using var real = new RealFolder();
        Array.ForEach(["changed", "deleted", "dir/other"], name => real.Write(name, "real"));
        using var box = new Sandbox(
            overlay ? null : new() { [real.Path] = Mock.Load(real.Path) },
            Crashable with
            {
                Overlay = overlay,
            }
        );
        File.AppendAllText(real["changed"], "!");
        File.Delete(real["deleted"]);
        Directory.Move(real["dir"], real["moved"]);
        var seen = new List<string>();

        box.Fs.CheckCrashes(
            _ =>
                seen.Add(
                    string.Join(
                        ' ',
                        Listing(real.Path)
                            .Where(name => File.Exists(real[name]))
                            .Select(name => $"{name}={File.ReadAllText(real[name])}")
                    )
                ),
            Kill
        );

        seen.ShouldBe([
            "changed=real deleted=real dir/other=real",
            "changed=real! deleted=real dir/other=real",
            "changed=real! dir/other=real",
            "changed=real! moved/other=real",
        ]);
    }

    [TestMethod]
    public void A_views_write_counts_from_when_it_was_made_and_a_streams_buffer_does_not()
    {
        using var box = new Sandbox(new() { ["mapped"] = "o", ["buffered"] = "o" }, Crashable);
        using var map = MemoryMappedFile.CreateFromFile("mapped");
        using var view = map.CreateViewAccessor();
        using var stream = File.OpenWrite("buffered");

        view.Write(0, (byte)'n');
        stream.WriteByte((byte)'n');
        box.Fs.Mark("done");

        Texts(box, Kill).ShouldBe(["0 o o", "0 o n", "1 o n"]);
        Texts(box, new()).ShouldContain("1 o o");
    }

    [TestMethod]
    public void A_flush_saves_the_names_on_its_own_drive_only_and_the_tests_set_up_is_safe_at_once()
    {
        using var box = new Sandbox(
            new() { ["a"] = "1", ["drive"] = Mock.Drive(new() { ["b"] = "2" }) },
            Crashable
        );
        box.Fs["c"] = "3";
        File.Delete("a");
        File.Delete("drive/b");
        using (var stream = File.OpenWrite("c"))
        {
            stream.SetLength(2);
            stream.SetLength(1);
            stream.Flush(flushToDisk: true);
        }

        box.Fs.Mark("flushed");
        var seen = new HashSet<string>();
        box.Fs.CheckCrashes(crash =>
            seen.Add(
                $"{crash.Marks.Count}: {string.Join(' ', Listing().Where(File.Exists))} {File.ReadAllText("c")[0]}"
            )
        );

        seen.ShouldBe(
            [
                "0: a c drive/b 3",
                "0: c drive/b 3",
                "0: a c 3",
                "0: c 3",
                "1: c drive/b 3",
                "1: c 3",
            ],
            ignoreOrder: true
        );
    }

    [TestMethod]
    public void Threads_share_one_history()
    {
        using var box = new Sandbox(options: Crashable);
        Parallel.For(0, 4, thread => File.WriteAllText($"{thread}", "x"));

        (box.Fs.Crashes(Kill).Count(), box.Fs.Crashes(Kill).Last().Tree.ToJson()).ShouldBe(
            (9, box.Fs.Snapshot().ToJson())
        );
    }

    [TestMethod]
    public void Misuse_is_a_clear_error()
    {
        using var plain = new Sandbox();
        using var box = new Sandbox(options: Crashable);
        File.WriteAllText("undone", "");
        box.Fs.Reset();

        Should
            .Throw<InvalidOperationException>(() => plain.Fs.Mark(""))
            .Message.ShouldContain("Crashable = true");
        Should.Throw<InvalidOperationException>(() => plain.Fs.Crashes());
        Should
            .Throw<InvalidOperationException>(() => box.Fs.CheckCrashes(_ => { }))
            .Message.ShouldContain("Nothing has been changed");
        Should.Throw<ArgumentException>(() => box.Fs.Crashes(new() { SectorSize = 0 }));
#pragma warning disable MSTEST0040 // That mistake is what is tested.
        Should
            .Throw<ArgumentException>(() => box.Fs.CheckCrashes(async _ => await Task.Yield()))
            .Message.ShouldContain("Async");
#pragma warning restore MSTEST0040
    }

    [TestMethod]
    public void A_history_that_outgrows_its_limit_is_a_clear_error_and_no_harm_to_the_code()
    {
        using var box = new Sandbox(options: Crashable);
        for (var marks = 0; marks < 1_000_000; marks++)
        {
            box.Fs.Mark("");
        }

        File.WriteAllText("a", "still works");

        box.Fs["a"].ShouldBe("still works");
        Should
            .Throw<InvalidOperationException>(() => box.Fs.Crashes())
            .Message.ShouldContain("outgrown the limit");
    }

    private static void Require(bool isWhole) =>
        _ = isWhole ? 0 : throw new InvalidDataException("The settings are damaged.");

    internal static MockTree Files(MockCrash crash, Sandbox box) =>
        ((MockDirectory)crash.Tree[box.Root.Replace('\\', '/')]).Items;

    private static string[] Texts(Sandbox box, CrashOptions options) =>
        [
            .. box
                .Fs.Crashes(options)
                .Select(crash =>
                    $"{crash.Marks.Count} {string.Join(' ', Files(crash, box).OrderBy(file => file.Key).Select(file => ((MockFile)file.Value).ReadAllText()))}"
                ),
        ];
}
