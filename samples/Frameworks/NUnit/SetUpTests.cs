namespace Notes.Tests;

public class SetUpTests
{
    [SetUp]
    public void SetUp() => Mock.Install(new() { ["notes/a.md"] = "", ["notes/b.txt"] = "" });

    [TearDown]
    public void TearDown() => Mock.Restore();

    [Test]
    public void Lists_only_markdown() =>
        Assert.That(new Notebook("notes").Titles(), Is.EqualTo(["a"]));

    [Test]
    public void Bypass_reaches_the_real_disk()
    {
        var folder = Path.Join(AppContext.BaseDirectory, "TestData");
        Assert.That(folder, Does.Not.Exist);

        using (Mock.Bypass())
        {
            Assert.That(folder, Does.Exist);
        }
    }
}
