using MockFs.Suite;

namespace MockFs.Tests.Support;

/// <summary>Does for a while what the start-up hook does for a whole process, so its user must run alone. The suites of "build suites" use the hook.</summary>
internal sealed class WholeSuite : IDisposable
{
    private readonly string directory = Directory.GetCurrentDirectory();

    public WholeSuite(DiskMode mode, params string[] allowed)
        : this(mode, null, allowed) { }

    public WholeSuite(DiskMode mode, long? capacity, params string[] allowed) =>
        Overlay = Installer.StartSuite(mode, allowed, capacity);

    public Overlay Overlay { get; }

    public void Dispose()
    {
        Installer.StartSuite(DiskMode.Real, []);
        Mock.Bypass(() => Directory.SetCurrentDirectory(directory));
    }
}
