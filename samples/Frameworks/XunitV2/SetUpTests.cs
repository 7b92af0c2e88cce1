namespace Notes.Tests;

[NoMockFs]
public sealed class SetUpTests : IDisposable
{
    private readonly MockScope fs = Mock.Install(new() { ["notes/todo.md"] = "Buy milk" });

    public void Dispose() => fs.Dispose();

    [Fact]
    public void Reads_a_note() => Assert.Equal("Buy milk", new Notebook("notes").Read("todo"));
}
