namespace Notes.Tests;

public sealed class SetUpTests : IAsyncLifetime
{
    private readonly MockScope fs = Mock.Install();

    public async ValueTask InitializeAsync() =>
        await new Notebook(Scratch.Folder).SaveAsync("todo", "Buy milk");

    public ValueTask DisposeAsync()
    {
        fs.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public void Set_up_and_test_share_the_mock() =>
        Assert.Equal("Buy milk", fs[$"{Scratch.Folder}/todo.md"]);

    [Fact]
    public void Bypass_reaches_the_real_disk()
    {
        var real = new Notebook(Path.Join(AppContext.BaseDirectory, "TestData/notes"));

        Assert.Empty(real.Titles());
        Assert.Equal(["welcome"], Mock.Bypass(real.Titles));
    }
}
