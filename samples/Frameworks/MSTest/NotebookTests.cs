namespace Notes.Tests;

[MockFsTestClass(Config = nameof(Files))]
public class NotebookTests
{
    private static MockTree Files => new() { ["notes/todo.md"] = "Buy milk" };

    [TestMethod]
    public void Reads_a_note() => Assert.AreEqual("Buy milk", new Notebook("notes").Read("todo"));

    [MockFsTestMethod(Load = "TestData")]
    public void Reads_a_loaded_note() =>
        Assert.AreEqual("Hello", new Notebook("notes").Read("welcome"));

    [TestMethod, DataRow("ideas"), DataRow("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        var notebook = new Notebook(Scratch.Folder);

        await notebook.SaveAsync(title, "text");

        Assert.HasCount(1, notebook.Titles());
        Assert.AreEqual("text", Mock.Current![$"{Scratch.Folder}/{title}.md"]);
    }
}
