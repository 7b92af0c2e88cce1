using System.Reflection;
#if XUNIT_V2
using Xunit.Sdk;
using Stage = System.Threading.Tasks.Task;
#else
using Xunit.v3;
using Stage = System.Threading.Tasks.ValueTask;
#endif

namespace Accidents;

public abstract class CleansUp(string folder) : IAsyncLifetime, IDisposable
{
    public virtual Stage InitializeAsync() => Stage.CompletedTask;

    public async Stage DisposeAsync()
    {
#if !XUNIT_V2
        GC.SuppressFinalize(this);
#endif
        await Task.Yield();
        Folder.Delete(folder);
    }

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        Folder.Delete(folder);
    }
}

public class WithAWrongProperty() : CleansUp("attribute")
{
    [Fact, UseMockFs(Load = "Missing")]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}

public class WithAFailedInitializer() : CleansUp("set-up")
{
    public override async Stage InitializeAsync()
    {
        await Task.Yield();
        Folder.Fail();
    }

    [Fact, UseMockFs]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}

[Fails]
public class WithAnotherAttributeThatFails() : CleansUp("neighbour")
{
    [Fact, UseMockFs]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}

public sealed class FailsAttribute : BeforeAfterTestAttribute
{
#if XUNIT_V2
    public override void Before(MethodInfo methodUnderTest) => Folder.Fail();
#else
    public override void Before(MethodInfo methodUnderTest, IXunitTest test) => Folder.Fail();
#endif
}

/// <summary>Only for a guarded run.</summary>
public class WithAGuardedConstructor
{
    private static readonly Action<string> Make = path => Directory.CreateDirectory(path);

    public WithAGuardedConstructor() =>
        Make(Path.Join(Path.GetTempPath(), $"saved-{Guid.NewGuid():N}"));

    [Fact, UseMockFs]
    public void Is_refused() => Assert.Fail("The constructor should have been refused.");
}
