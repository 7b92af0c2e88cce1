[assembly: UseMockFs(Overlay = true)]
[assembly: Parallelize(Scope = ExecutionScope.MethodLevel)]

namespace Notes.Tests;

[TestClass]
public class NotebookTests
{
    [TestMethod, DataRow("ideas"), DataRow("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        var notebook = new Notebook(Scratch.Folder);

        await notebook.SaveAsync(title, "text");

        Assert.AreEqual(title, notebook.Titles().Single());
        Assert.IsFalse(Mock.Bypass(() => Directory.Exists(Scratch.Folder)));
    }

    [TestMethod]
    public void Real_notes_show_through() =>
        Assert.AreEqual(
            "Hello",
            new Notebook(Path.Join(AppContext.BaseDirectory, "TestData/notes")).Read("welcome")
        );
}
