[assembly: NotInParallel]

namespace Suites;

[UseMockFs(Config = nameof(OfClass))]
public sealed class OnClass : Configs
{
    private static int attempts;

    public OnClass() => ExpectDisk();

    [After(Class)]
    public static void TearDownClass() => ExpectDisk();

    [Before(Test)]
    public async Task SetUp()
    {
        await Task.Yield();
        ClaimFreshMock();
    }

    [After(Test)]
    public void TearDown() => ExpectClaimedMock();

    [Test]
    public void Class_attribute_applies() => ExpectConfigOf("class");

    [Test, UseMockFs(Config = nameof(OfMethod))]
    public void Method_attribute_wins() => ExpectConfigOf("method");

    [Test, Arguments(1), Arguments(2)]
    public void Row_gets_a_fresh_mock(int row) => ExpectClaimedMock();

    [Test, Retry(1)]
    public void Retry_gets_a_fresh_mock() => (++attempts).ShouldBe(2);
}

public class OnMethod : Configs
{
    [Test, UseMockFs]
    public async Task Mock_survives_an_await()
    {
        ClaimFreshMock();
        await Task.Yield();
        ExpectClaimedMock();
    }

    [Test, UseMockFs(Load = "TestData", Config = nameof(OfMethod))]
    public void Load_lies_under_the_config() => ExpectLoadedFolder();

    [
        Test,
        Arguments(1),
        Arguments(2),
        UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))
    ]
    public void Fails_by_throwing(int row) => FailAfterAChange();

    [
        Test,
        Arguments(1),
        Arguments(2),
        Timeout(100),
        UseMockFs(Config = nameof(OfMethod), Options = nameof(ProcessWide))
    ]
    public Task Fails_by_timing_out(int row, CancellationToken token) => Hang();

    [Test, UseMockFs(Config = "Missing")]
    public void Fails_for_a_wrong_config() => ClaimFreshMock();
}

[UseMockFs(Config = nameof(OfClass))]
public abstract class Base : Configs
{
    [Test]
    public void Inherited_test_uses_the_derived_class() => ExpectConfigOf("derived");
}

[InheritsTests, UseMockFs(Config = nameof(OfDerived))]
public class Derived : Base
{
    public static MockTree OfDerived => new() { ["who.txt"] = "derived" };
}

public class WithRefusedConstructor
{
    public WithRefusedConstructor() => SwallowARefusal();

    [Test]
    public void Fails_for_a_refused_constructor() => ClaimFreshMock();
}
