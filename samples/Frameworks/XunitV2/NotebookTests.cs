namespace Notes.Tests;

public class NotebookTests
{
    [Fact]
    public void Reads_a_note() => Assert.Equal("Buy milk", new Notebook("notes").Read("todo"));

    [Theory, InlineData("ideas"), InlineData("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        await new Notebook(Scratch.Folder).SaveAsync(title, "text");

        Mock.Current!.ShouldHaveDirectory(Scratch.Folder, new() { [$"{title}.md"] = "text" });
        Mock.Current!.ShouldHaveNoOpenFiles();
    }

    [Fact, NoMockFs]
    public void Lists_real_notes() =>
        Assert.Equal(
            ["welcome"],
            new Notebook(Path.Join(AppContext.BaseDirectory, "TestData/notes")).Titles()
        );
}
