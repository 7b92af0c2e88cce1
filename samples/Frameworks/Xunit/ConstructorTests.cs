namespace Notes.Tests;

[UseMockFs(IncludeConstructor = true)]
public sealed class ConstructorTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void The_folder_is_only_in_the_mock()
    {
        Assert.True(Directory.Exists(folder.FullName));
        Assert.False(Mock.Bypass(() => Directory.Exists(folder.FullName)));
    }
}

/// <summary>The mistake that the analyzer warns of.</summary>
[UseMockFs]
public class ConstructorTrapTests
{
#pragma warning disable MOCKFS002
    private readonly bool sawTheDisk = File.Exists(
        Path.Join(AppContext.BaseDirectory, "TestData/notes/welcome.md")
    );
#pragma warning restore MOCKFS002

    [Fact]
    public void By_default_the_constructor_runs_before_the_mock()
    {
        Assert.True(sawTheDisk);
        Assert.NotNull(Mock.Current);
    }
}
