namespace Notes.Tests;

[TestClass]
public class UsingTests
{
    [TestMethod]
    public async Task A_full_disk_leaves_the_old_text()
    {
        using var fs = Mock.Install(new() { [$"{Scratch.Folder}/todo.md"] = "Buy milk" });
        using var full = fs.Fail(
            FileOperation.Write,
            $"{Scratch.Folder}/*.tmp",
            FileError.DiskFull
        );

        await Assert.ThrowsAsync<IOException>(() =>
            new Notebook(Scratch.Folder).SaveAsync("todo", "Buy tea")
        );

        Assert.AreEqual("Buy milk", fs[$"{Scratch.Folder}/todo.md"]);
    }

    [TestMethod]
    public async Task A_mock_from_an_async_helper_is_lost_until_it_is_entered()
    {
        using var fs = await AsyncTrap.InstallAsync();
        Assert.IsNull(Mock.Current);

        using var visit = fs.Enter();
        Assert.AreEqual("Hello", new Notebook("notes").Read("welcome"));
    }
}
