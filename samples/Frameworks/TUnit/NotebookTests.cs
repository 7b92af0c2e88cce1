namespace Notes.Tests;

[UseMockFs(Config = nameof(Files))]
public class NotebookTests
{
    private static MockTree Files => new() { ["notes/todo.md"] = "Buy milk" };

    [Test]
    public async Task Reads_a_note() =>
        await Assert.That(new Notebook("notes").Read("todo")).IsEqualTo("Buy milk");

    [Test, UseMockFs(Load = "TestData")]
    public async Task Lists_loaded_notes() =>
        await Assert.That(new Notebook("notes").Titles()).IsEquivalentTo(["welcome"]);

    [Test, Arguments("ideas"), Arguments("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        var notebook = new Notebook(Scratch.Folder);

        await notebook.SaveAsync(title, "text");

        await Assert
            .That(Mock.Current!.Walk(Scratch.Folder).Select(entry => entry.Name))
            .IsEquivalentTo([$"{title}.md"]);
    }
}
