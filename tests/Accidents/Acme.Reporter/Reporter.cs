using System.Globalization;
using Microsoft.Testing.Platform.Extensions.TestHost;
using Microsoft.Testing.Platform.Services;
using Serilog;

namespace Acme;

/// <summary>A reporter in a package that MockFs has never heard of. It writes wherever it is told to, in several ways.</summary>
public sealed class Reporter(string folder) : ITestSessionLifetimeHandler
{
    public string Uid => "Acme";

    public string Version => "1";

    public string DisplayName => Uid;

    public string Description => Uid;

    public Task<bool> IsEnabledAsync() => Task.FromResult(true);

    public Task OnTestSessionStartingAsync(ITestSessionContext testSessionContext)
    {
        using var log = new LoggerConfiguration()
            .AuditTo.File(
                Path.Join(folder, "acme/acme.log"),
                formatProvider: CultureInfo.InvariantCulture
            )
            .CreateLogger();
        log.Information("Started");
        return Task.CompletedTask;
    }

    public Task OnTestSessionFinishingAsync(ITestSessionContext testSessionContext) =>
        Files.SaveLater(Path.Join(folder, "acme/acme.txt"));
}

internal static class Files
{
    internal static async Task SaveLater(string path)
    {
        await Task.Yield();
        await File.WriteAllTextAsync($"{path}.tmp", "Finished");
        File.Move($"{path}.tmp", path);
    }
}
