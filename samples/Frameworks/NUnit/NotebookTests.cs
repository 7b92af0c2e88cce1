namespace Notes.Tests;

[UseMockFs(Config = nameof(Files))]
public class NotebookTests
{
    private static MockTree Files => new() { ["notes/todo.md"] = "Buy milk" };

    [Test]
    public void Reads_a_note() =>
        Assert.That(new Notebook("notes").Read("todo"), Is.EqualTo("Buy milk"));

    [Test, UseMockFs(Load = "TestData")]
    public void Lists_loaded_notes() =>
        Assert.That(new Notebook("notes").Titles(), Is.EqualTo(["welcome"]));

    [TestCase("ideas"), TestCase("trips")]
    public async Task Each_case_saves_into_its_own_mock(string title)
    {
        await new Notebook(Scratch.Folder).SaveAsync(title, "text");

        Assert.That(
            Mock.Current!.Walk(Scratch.Folder).Select(entry => entry.Name),
            Is.EqualTo([$"{title}.md"])
        );
    }
}
