namespace MockFs.Tests.Support;

/// <summary>
/// A mock whose current directory has a fresh, unique name that the disk does not have. If interception failed, relative
/// paths would lead elsewhere, so that is checked before a test can use one; and disposing checks that the disk still lacks it.
/// </summary>
internal sealed class Sandbox : IDisposable
{
    public Sandbox(MockTree config = null, MockOptions options = null)
    {
        Root = NewPath();
        Fs = Mock.Install(config, (options ?? new()) with { CurrentDirectory = Root });
        Directory.GetCurrentDirectory().ShouldBe(Root, "the mock is not active");
    }

    public string Root { get; }

    public MockScope Fs { get; }

    /// <summary>The full path of something in the sandbox.</summary>
    public string this[string relativePath] => Path.GetFullPath(relativePath, Root);

    /// <summary>A path that exists nowhere.</summary>
    public static string NewPath() =>
        Path.Join(Path.GetTempPath(), $"mockfs-mock-{Guid.NewGuid():N}");

    public void Dispose()
    {
        Fs.Dispose();
        Mock.Bypass(() => Path.Exists(Root)).ShouldBeFalse("the test reached the real disk");
    }
}
