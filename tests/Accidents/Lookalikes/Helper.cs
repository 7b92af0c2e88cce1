using Microsoft.Testing.Platform.Extensions;

namespace Coverlet.Core;

/// <summary>The user's own code, in an assembly and a namespace that are named like a tool's, and beside an extension of the runner.</summary>
public static class Helper
{
    public static void Delete(string path) => Directory.Delete(path, recursive: true);

    public static async Task WriteLater(string path)
    {
        await Task.Yield();
        await File.WriteAllTextAsync(path, "changed");
    }
}

public sealed class Extension : IExtension
{
    public string Uid => nameof(Extension);

    public string Version => "1";

    public string DisplayName => Uid;

    public string Description => Uid;

    public Task<bool> IsEnabledAsync() => Task.FromResult(false);
}
