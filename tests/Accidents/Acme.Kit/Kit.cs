using Microsoft.Testing.Platform.Extensions.TestHost;
using Microsoft.Testing.Platform.Services;

namespace Acme.Kit;

/// <summary>A reporter in a package that also has helpers for tests.</summary>
public sealed class Summary(string folder) : ITestSessionLifetimeHandler
{
    public string Uid => "Acme.Kit";

    public string Version => "1";

    public string DisplayName => Uid;

    public string Description => Uid;

    public Task<bool> IsEnabledAsync() => Task.FromResult(true);

    public Task OnTestSessionStartingAsync(ITestSessionContext testSessionContext) =>
        Task.CompletedTask;

    public async Task OnTestSessionFinishingAsync(ITestSessionContext testSessionContext)
    {
        await Task.Yield();
        Files.Save(Path.Join(folder, "kit.txt"));
    }
}

public static class Files
{
    public static void Save(string path) => File.WriteAllText(path, "Finished");

    public static void Delete(string path) => Directory.Delete(path, recursive: true);

    public static Task DeleteLater(string path) => Task.Run(() => Delete(path));
}

/// <summary>Frameworks make a fixture by reflection, as runners make their extensions.</summary>
public sealed class Fixture
{
    public Fixture(string path) => Directory.Delete(path, recursive: true);
}
