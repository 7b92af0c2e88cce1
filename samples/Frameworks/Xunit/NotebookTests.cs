namespace Notes.Tests;

[UseMockFs(Config = nameof(Files))]
public class NotebookTests
{
    private static MockTree Files => new() { ["notes/todo.md"] = "Buy milk" };

    [Fact]
    public void Reads_a_note() => Assert.Equal("Buy milk", new Notebook("notes").Read("todo"));

    [Fact, UseMockFs(Load = "TestData")]
    public void Lists_loaded_notes() => Assert.Equal(["welcome"], new Notebook("notes").Titles());

    [Theory, InlineData("ideas"), InlineData("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        await new Notebook(Scratch.Folder).SaveAsync(title, "text");

        Assert.Equal(
            [$"{title}.md"],
            Mock.Current!.Walk(Scratch.Folder).Select(entry => entry.Name)
        );
    }
}
