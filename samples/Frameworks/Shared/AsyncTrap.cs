namespace Notes.Tests;

/// <summary>The mistake that the analyzer warns of.</summary>
internal static class AsyncTrap
{
#pragma warning disable MOCKFS001
    public static async Task<MockScope> InstallAsync()
    {
        var text = await File.ReadAllTextAsync(
            Path.Join(AppContext.BaseDirectory, "TestData/notes/welcome.md")
        );
        return Mock.Install(new() { ["notes/welcome.md"] = text }); // MOCKFS001: the caller never sees this mock
    }
#pragma warning restore MOCKFS001
}
