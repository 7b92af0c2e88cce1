using System.Runtime.CompilerServices;

[assembly: DoNotParallelize]

namespace Suites;

[MockFsTestClass(Config = nameof(OfClass))]
public sealed class OnClass : Configs, IDisposable
{
    private static readonly AsyncLocal<string> Captured = new();

    public OnClass() => ClaimFreshMock();

    /// <summary>Makes MSTest capture a context, in which it then runs each test.</summary>
    [ClassInitialize]
    public static void SetUpClass(TestContext context) => Captured.Value = "captured";

    [ClassCleanup]
    public static void TearDownClass() => ExpectDisk();

    [TestInitialize]
    public async Task SetUp()
    {
        await Task.Yield();
        Captured.Value.ShouldBe("captured");
        ExpectClaimedMock();
    }

    [TestCleanup]
    public void TearDown() => ExpectClaimedMock();

    public void Dispose() => ExpectClaimedMock();

    [TestMethod]
    public void Class_attribute_applies() => ExpectConfigOf("class");

    [MockFsTestMethod(Config = nameof(OfMethod))]
    public void Method_attribute_wins() => ExpectConfigOf("method");

    [TestMethod, DataRow(1), DataRow(2)]
    public void Row_gets_a_fresh_mock(int row) => ExpectConfigOf("class");

    [Twice]
    public void Repeat_gets_a_fresh_mock() => ExpectConfigOf("class");

    [TestMethod, Timeout(60_000)]
    public void A_time_limit_keeps_the_mock() => ExpectConfigOf("class");
}

[TestClass]
public class OnMethod : Configs
{
    private static int attempts;

    [MockFsTestMethod]
    public async Task Mock_survives_an_await()
    {
        ClaimFreshMock();
        await Task.Yield();
        ExpectClaimedMock();
    }

    [MockFsTestMethod, Retry(1)]
    public void Retry_gets_a_fresh_mock()
    {
        ClaimFreshMock();
        (++attempts).ShouldBe(2);
    }

    [MockFsTestMethod(Load = "TestData", Config = nameof(OfMethod))]
    public void Load_lies_under_the_config() => ExpectLoadedFolder();

    [
        MockFsTestMethod(Config = nameof(OfMethod), Options = nameof(ProcessWide)),
        DataRow(1),
        DataRow(2)
    ]
    public void Fails_by_throwing(int row) => FailAfterAChange();

    [
        MockFsTestMethod(Config = nameof(OfMethod), Options = nameof(ProcessWide)),
        Timeout(100),
        DataRow(1),
        DataRow(2)
    ]
    public Task Fails_by_timing_out(int row) => Hang();

    [MockFsTestMethod(Config = "Missing")]
    public void Fails_for_a_wrong_config() => ClaimFreshMock();
}

public abstract class Base
{
    [MockFsTestMethod(Config = "OfDerived")]
    public void Inherited_test_uses_the_derived_class() => ExpectConfigOf("derived");
}

[TestClass]
public class Derived : Base
{
    public static MockTree OfDerived => new() { ["who.txt"] = "derived" };
}

[TestClass, NoMockFs]
public class Plain
{
    [TestInitialize]
    public void SetUp()
    {
        ExpectDisk();
        Mock.Install();
    }

    [TestCleanup]
    public void TearDown()
    {
        ExpectClaimedMock();
        Mock.Restore();
        ExpectDisk();
    }

    [TestMethod, DataRow(1), DataRow(2)]
    public void Plain_set_up_reaches_the_test(int row) => ClaimFreshMock();
}

public sealed class TwiceAttribute(
    [CallerFilePath] string callerFilePath = "",
    [CallerLineNumber] int callerLineNumber = -1
) : TestMethodAttribute(callerFilePath, callerLineNumber)
{
    public override async Task<TestResult[]> ExecuteAsync(ITestMethod testMethod) =>
        [await testMethod.InvokeAsync(null), await testMethod.InvokeAsync(null)];
}
