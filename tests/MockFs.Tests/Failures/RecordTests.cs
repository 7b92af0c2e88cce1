namespace MockFs.Tests.Failures;

[TestClass]
public class RecordTests
{
    [TestMethod]
    public void The_record_tells_what_the_code_did_and_nothing_of_the_tests_own()
    {
        using var box = new Sandbox(new() { ["a"] = "1" }, new() { Record = true });
        using var fault = box.Fs.Fail(FileOperation.Delete, "c", FileError.AccessDenied);
        box.Fs["set"] = box.Fs["a"] + box.Fs.Walk().Count() + box.Fs.Changes().Count;
        box.Fs.Operations.ShouldBeEmpty();

        File.WriteAllText("b", "2");
        File.Move("b", "c");
        Outcome(() => File.ReadAllText("missing"));
        Outcome(() => File.Delete("c"));

        var operations = box
            .Fs.Operations.Where(operation => operation.Kind != FileOperation.GetMetadata)
            .ToList();
        operations
            .Select(operation =>
                operation.ToString().Replace(box.Root + Path.DirectorySeparatorChar, "")
            )
            .ShouldBe([
                "Open b",
                "Write b",
                "Move b -> c",
                "Open missing: not found",
                "Delete c: access denied (injected)",
            ]);
        operations
            .Select(operation => operation.Succeeded)
            .ShouldBe([true, true, true, false, false]);
        box.Fs.Reset();
        box.Fs.Operations.ShouldBeEmpty();
    }

    [TestMethod]
    public void Asking_for_a_record_that_was_not_kept_names_the_option()
    {
        using var box = new Sandbox();

        Should
            .Throw<InvalidOperationException>(() => box.Fs.Operations)
            .Message.ShouldContain("Record = true");
    }

    [TestMethod]
    public void Open_files_are_listed_by_their_present_path()
    {
        using var box = new Sandbox(new() { ["a"] = "1" });

        using (new FileStream("a", FileMode.Open, FileAccess.Read, FileShare.Delete))
        {
            File.Move("a", "b");
            box.Fs.OpenFiles.Select(file => (file.Path, file.Access))
                .ShouldBe([(box["b"], FileAccess.Read)]);
        }

        box.Fs.OpenFiles.ShouldBeEmpty();
    }
}
