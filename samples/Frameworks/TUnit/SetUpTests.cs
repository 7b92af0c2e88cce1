namespace Notes.Tests;

public class SetUpTests
{
    [Before(Test)]
    public void SetUp(TestContext context)
    {
        Mock.Install(new() { ["notes/todo.md"] = "Buy milk" });
        context.AddAsyncLocalValues();
    }

    [After(Test)]
    public void TearDown() => Mock.Restore();

    [Test, Arguments("ideas"), Arguments("trips")]
    public async Task Each_row_saves_into_its_own_mock(string title)
    {
        await Assert.That(new Notebook("notes").Read("todo")).IsEqualTo("Buy milk");
        var notebook = new Notebook(Scratch.Folder);

        await notebook.SaveAsync(title, "text");

        await Assert.That(notebook.Titles()).IsEquivalentTo([title]);
    }
}

public class UnmockedTests
{
    [Test, DependsOn<SetUpTests>]
    public async Task A_later_test_sees_the_disk() => await Assert.That(Mock.Current).IsNull();
}
