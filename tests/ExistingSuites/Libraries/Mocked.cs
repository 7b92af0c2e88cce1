using MockFs;

namespace Existing;

/// <summary>Gives each test the kind of mock that SUITE_MOCK names, and proves that it is in one.</summary>
public abstract class Mocked : IDisposable
{
    private readonly MockScope fs = Environment.GetEnvironmentVariable("SUITE_MOCK") switch
    {
        "empty" => Mock.Install(),
        "overlay" => Mock.Install(options: new() { Overlay = true }),
        _ => null,
    };

    protected static bool IsGuarded =>
        Mock.Current is null && Environment.GetEnvironmentVariable("MOCKFS_DISK") == "Guarded";

    protected Mocked()
    {
        var file = $"scratch-{Guid.NewGuid():N}";
        if (IsGuarded)
        {
            Assert.Throws<RealDiskException>(() => File.WriteAllText(file, ""));
        }
        else
        {
            File.WriteAllText(file, "");
        }

        Assert.False(Mock.Bypass(() => File.Exists(file)));
    }

    public void Dispose()
    {
        fs?.Dispose();
        GC.SuppressFinalize(this);
    }
}
