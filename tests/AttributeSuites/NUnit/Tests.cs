namespace Suites;

/// <summary>Checks set-up and tear-down for every test of the classes below.</summary>
public abstract class Covered : Configs
{
    [OneTimeSetUp]
    public void SetUpClass() => ExpectDisk();

    [SetUp]
    public async Task SetUp()
    {
        await Task.Yield();
        ClaimFreshMock();
    }

    [TearDown]
    public void TearDown() => ExpectClaimedMock();
}

[UseMockFs(Config = nameof(OfClass))]
public class OnClass : Covered
{
    [Test]
    public void Class_attribute_applies() => ExpectConfigOf("class");

    [Test, UseMockFs(Config = nameof(OfMethod))]
    public void Method_attribute_wins() => ExpectConfigOf("method");

    [TestCase(1), TestCase(2)]
    public void Row_gets_a_fresh_mock(int row) => ExpectConfigOf("class");
}

public class OnMethodWithSetUp : Covered
{
    private int attempts;

    [Test, UseMockFs]
    public async Task Mock_survives_an_await()
    {
        await Task.Yield();
        ExpectClaimedMock();
    }

    [Test, Repeat(2), UseMockFs]
    public void Repeat_gets_a_fresh_mock() => ExpectClaimedMock();

    [Test, Retry(2), UseMockFs]
    public void Retry_gets_a_fresh_mock() => Assert.That(++attempts, Is.EqualTo(2));
}

public class OnMethod : Configs
{
    [Test, UseMockFs(Load = "TestData", Config = nameof(OfMethod))]
    public void Load_lies_under_the_config() => ExpectLoadedFolder();

    [TestCase(1), TestCase(2), UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))]
    public void Fails_by_throwing(int row) => FailAfterAChange();

#if NET10_0_OR_GREATER
    [
        TestCase(1),
        TestCase(2),
        CancelAfter(100),
        UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))
    ]
    public Task Fails_by_timing_out(int row, CancellationToken token) => Hang().WaitAsync(token);
#endif

    [Test, UseMockFs(Config = "Missing")]
    public void Fails_for_a_wrong_config() => ClaimFreshMock();
}

[UseMockFs(Config = nameof(OfClass))]
public abstract class Base : Configs
{
    [Test]
    public void Inherited_test_uses_the_derived_class() => ExpectConfigOf("derived");
}

[UseMockFs(Config = nameof(OfDerived))]
public class Derived : Base
{
    public static MockTree OfDerived => new() { ["who.txt"] = "derived" };
}

[NoMockFs]
public class Plain
{
    [SetUp]
    public void SetUp()
    {
        ExpectDisk();
        Mock.Install();
    }

    [TearDown]
    public void TearDown()
    {
        ExpectClaimedMock();
        Mock.Restore();
        ExpectDisk();
    }

    [TestCase(1), TestCase(2)]
    public void Plain_set_up_reaches_the_test(int row) => ClaimFreshMock();
}
