using MockFs.Suite;

namespace MockFs.Tests.Suite;

/// <summary>A real folder under the suite's overlay. <see cref="Really"/> acts on it as another process would.</summary>
public abstract class UnderOverlay : IDisposable
{
    protected UnderOverlay()
    {
        File.WriteAllText(Real["proof"], "");
        Real.Has("proof").ShouldBeFalse("the overlay is not active");
        File.Delete(Real["proof"]);
    }

    internal RealFolder Real { get; } = new();

    internal WholeSuite Suite { get; } = new(DiskMode.Overlay);

    public void Dispose()
    {
        Suite.Dispose();
        Real.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void Really(Action change) => Mock.Bypass(change);

    protected static string Rest(Stream stream) => new StreamReader(stream).ReadToEnd();

    protected static FileStream OpenShared(string path, FileAccess access = FileAccess.Read) =>
        new(path, FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    protected static void NeedLinks()
    {
        if (!Conformance.Disk.MakesLinks)
        {
            Assert.Inconclusive("This disk cannot make symbolic links.");
        }
    }

    protected static void ShouldBeRefused(Action call, string path, string words)
    {
        var refusal = Should.Throw<RealDiskException>(call);
        refusal.Path.ShouldBe(path);
        refusal.Message.ShouldContain(words);
        refusal.Message.ShouldContain("MockFsAllow");
    }
}
