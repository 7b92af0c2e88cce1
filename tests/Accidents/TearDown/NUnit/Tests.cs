namespace Accidents;

public abstract class CleansUp(string folder)
{
    [TearDown]
    public void TearDown() => Folder.Delete(folder);
}

[UseMockFs(Load = "Missing")]
public class WithAWrongProperty() : CleansUp("attribute")
{
    [Test]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");

    [Test, UseMockFs(Config = "Missing")]
    public void Nor_does_this() => Assert.Fail("The set-up should have failed.");
}

[UseMockFs]
public abstract class MockedBase(string folder) : CleansUp(folder);

public class WithAFailedSetUp() : MockedBase("set-up")
{
    [SetUp]
    public void SetUp() => Folder.Fail();

    [Test]
    public void Never_runs() => Assert.Fail("The set-up should have failed.");
}
