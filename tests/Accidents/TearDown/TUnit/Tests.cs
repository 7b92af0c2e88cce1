namespace Accidents;

public abstract class CleansUp(string folder)
{
    [After(Test)]
    public void TearDown() => Folder.Delete(folder);
}

public class WithAWrongProperty() : CleansUp("attribute")
{
    [Test, UseMockFs(Load = "Missing")]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}

[UseMockFs]
public abstract class MockedBase(string folder) : CleansUp(folder);

public class WithAFailedSetUp() : MockedBase("set-up")
{
    [Before(Test)]
    public void SetUp() => Folder.Fail();

    [Test]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}
