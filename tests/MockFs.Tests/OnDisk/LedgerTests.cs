using MockFs.OnDisk;

namespace MockFs.Tests.OnDisk;

/// <summary>The clean-up of a live run removes what that run has made, and nothing else.</summary>
[TestClass]
public sealed class LedgerTests : IDisposable
{
    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void It_leaves_what_another_run_has_put_in_the_same_folder()
    {
        var first = new OwnTree(real["shared"]).Ledger;
        real.Write("shared/first", "");
        real.Write("shared/second/file", "");
        var second = new Ledger(real.Path);
        Add(second, "shared/second");

        first.Clear().ShouldBeEmpty();

        Listing(real["shared"]).ShouldBe(["second", "second/file"]);
        second.Clear();
        Listing(real.Path).ShouldBe(["shared"]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void It_removes_only_what_was_made()
    {
        var moved = real.Write("old/moved", "old");
        var linked = real.Write("old/linked", "old");
        var twice = real.Write("old/twice", "old");
        var ledger = new Ledger(real.Path);
        ledger.TickBeforeFolder();
        foreach (var name in new[] { "whole", "mixed", "replaced" })
        {
            real.Write($"{name}/deep/file", "new");
            Add(ledger, name);
        }

        ledger.Keep(real.Write("mixed/deep/report", "on purpose"));
        Directory.CreateSymbolicLink(real["whole/link"], real["old"]);
        Shell($"ln {linked} whole/hard; mv {moved} {twice} mixed; ln mixed/twice mixed/twice2");
        File.SetUnixFileMode(real["whole/deep"], UnixFileMode.None);
        Directory.Move(real["replaced"], real["aside"]);
        Directory.CreateSymbolicLink(real["replaced"], "old");

        ledger.Clear().Count.ShouldBe(2);

        Shell("find . -path ./aside -prune -o -printf '%P ' | tr -d 2 | tr ' ' '\\n' | sort")
            .Split('\n')
            .ShouldBe([
                "mixed",
                "mixed/deep",
                "mixed/deep/report",
                "mixed/moved",
                "mixed/twice",
                "old",
                "old/linked",
                "replaced",
            ]);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task It_enters_no_mount_not_even_one_of_its_own_drive()
    {
        await Child.RequireMounts();

        // The mounted folder is younger than the loan, and on the same drive, so only its being a mount can save it.
        var (exitCode, output) = await Child.Run(
            ["unshare", "-m", .. Child.Command, "lend-with-mount", real.Path],
            new() { ["TMPDIR"] = real.Path }
        );

        exitCode.ShouldBe(0, output);
        output.ShouldContain("moved or mounted");
        real.Read("precious/file").ShouldBe("real");
    }

    [TestMethod]
    public void A_file_that_is_written_after_the_survey_stays()
    {
        var tree = new OwnTree(real["top"]);
        real.Write("top/file", "first");
        real.Write("top/other", "");
        using var modes = new OpenedModes();
        var survey = Survey.Of(tree.Folder, tree.Ledger.Proofs, modes);
        real.Write("top/file", "a child's later write");
        var remover = new TreeRemover(tree.Ledger.Proofs);

        remover.Remove(survey, modes);

        tree.Ledger.End();
        Listing(real.Path).ShouldBe(["top", "top/file"]);
        remover.Failure.ShouldContain("still being changed");
    }

    [TestMethod]
    public void A_live_runs_note_is_no_leftover()
    {
        var tree = new OwnTree(real["top"]);

        Leftovers.Clear(real.Path).ShouldBeEmpty();

        Listing(real.Path).Length.ShouldBe(2);
        tree.Ledger.Clear();
        Listing(real.Path).ShouldBeEmpty();
    }

    private void Add(Ledger ledger, string name)
    {
        var entry = Disk.Host.Look(real[name]);
        ledger.Add(new(real[name], entry.Identity, entry.Birth, IsTemporary: true));
    }

    private string Shell(string command) =>
        Child.Output(
            new("sh", ["-c", command])
            {
                WorkingDirectory = real.Path,
                RedirectStandardOutput = true,
            }
        );
}
