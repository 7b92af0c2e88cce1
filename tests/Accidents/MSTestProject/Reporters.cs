using Microsoft.Testing.Platform.Builder;
using Microsoft.Testing.Platform.Configurations;
using Microsoft.Testing.Platform.Extensions.TestHost;
using Microsoft.Testing.Platform.Services;

namespace Accidents;

public static class Reporters
{
    public static void AddExtensions(ITestApplicationBuilder builder, string[] _)
    {
        var elsewhere = Environment.GetEnvironmentVariable("ACCIDENT_REPORTS");
        builder.TestHost.AddTestSessionLifetimeHandler(_ => new Acme.Reporter(elsewhere));
        builder.TestHost.AddTestSessionLifetimeHandler(_ => new Acme.Kit.Summary(elsewhere));
        builder.TestHost.AddTestSessionLifetimeHandler(services => new OwnReporter(
            services.GetConfiguration().GetTestResultDirectory()
        ));
    }
}

/// <summary>A reporter in the test project itself.</summary>
public sealed class OwnReporter(string results) : ITestSessionLifetimeHandler
{
    public string Uid => nameof(OwnReporter);

    public string Version => "1";

    public string DisplayName => Uid;

    public string Description => Uid;

    public Task<bool> IsEnabledAsync() => Task.FromResult(true);

    public Task OnTestSessionStartingAsync(ITestSessionContext testSessionContext) =>
        File.WriteAllTextAsync(Path.Join(results, "own-start.txt"), "Started");

    public async Task OnTestSessionFinishingAsync(ITestSessionContext testSessionContext)
    {
        await Task.Yield();
        await File.WriteAllTextAsync(Path.Join(results, "own-end.txt"), "Finished");
    }
}
