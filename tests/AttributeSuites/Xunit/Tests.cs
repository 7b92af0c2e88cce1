namespace Suites;

[UseMockFs(Config = nameof(OfClass))]
public sealed class OnClass : Configs, IDisposable
{
    public OnClass() => ExpectDisk();

    public void Dispose() => ExpectClaimedMock();

    [Fact]
    public void Class_attribute_applies()
    {
        ClaimFreshMock();
        ExpectConfigOf("class");
    }

    [Fact, UseMockFs(Config = nameof(OfMethod))]
    public void Method_attribute_wins()
    {
        ClaimFreshMock();
        ExpectConfigOf("method");
    }

    [Theory, InlineData(1), InlineData(2)]
    public void Row_gets_a_fresh_mock(int _) => ClaimFreshMock();
}

/// <summary>xUnit counts the attribute's work against a test's time limit, so the first, slow use of MockFs is kept out of it.</summary>
public sealed class WarmUp : IDisposable
{
    public WarmUp() => Mock.Install(new() { ["a"] = "" }).Dispose();

    public void Dispose() => ExpectDisk();
}

public class OnMethod : Configs, IClassFixture<WarmUp>
{
    [Fact, UseMockFs]
    public async Task Mock_survives_an_await()
    {
        ClaimFreshMock();
        await Task.Yield();
        ExpectClaimedMock();
    }

    [Fact, UseMockFs(Load = "TestData", Config = nameof(OfMethod))]
    public void Load_lies_under_the_config() => ExpectLoadedFolder();

    [
        Theory,
        InlineData(1),
        InlineData(2),
        UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))
    ]
    public void Fails_by_throwing(int _) => FailAfterAChange();

    [
        Theory(Timeout = 1000),
        InlineData(1),
        InlineData(2),
        UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))
    ]
    public Task Fails_by_timing_out(int _) => Hang();

    [Fact, UseMockFs(Config = "Missing")]
    public void Fails_for_a_wrong_config() => ClaimFreshMock();
}

[UseMockFs(Config = nameof(OfClass))]
public abstract class Base : Configs
{
    [Fact]
    public void Inherited_test_uses_the_derived_class() => ExpectConfigOf("derived");
}

[UseMockFs(Config = nameof(OfDerived))]
public class Derived : Base
{
    public static MockTree OfDerived => new() { ["who.txt"] = "derived" };
}
