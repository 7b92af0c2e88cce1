[assembly: UseMockFs(
    Config = nameof(Suites.Common.OfAssembly),
    Options = nameof(Suites.Common.Recorded),
    From = typeof(Suites.Common)
)]

namespace Suites;

[TestClass]
public class UnderAssembly
{
    [TestMethod]
    public void Assembly_attribute_applies() => ExpectMockOfAssembly();

    [TestMethod, NoMockFs]
    public void Method_opts_out() => ExpectDisk();

    [MockFsTestMethod(Overlay = true, Options = nameof(Common.Recorded), From = typeof(Common))]
    public void Overlay_shows_the_disk() => ExpectOverlay();

    [TestMethod]
    public void Fails_by_missing_a_real_file() => ReadRealFile();
}

[TestClass, NoMockFs]
public class OptedOut
{
    [TestMethod]
    public void Class_opts_out() => ExpectDisk();

    [MockFsTestMethod]
    public void Method_opts_back_in() => ClaimFreshMock();

    [TestMethod]
    public void Refusal_in_another_flow_does_not_count() => SwallowARefusalInAnotherFlow();

    [TestMethod]
    public void Fails_by_swallowing_a_refusal() => SwallowARefusal();
}

[OwnTestClass]
public sealed class UnderOwnTestClass : IDisposable
{
    public UnderOwnTestClass() => ExpectMockOfAssembly();

    public void Dispose() => ExpectClaimedMock();

    [TestMethod]
    public void Assembly_attribute_covers_each_repeat() => ExpectClaimedMock();
}

/// <summary>It does not call its base.</summary>
public sealed class OwnTestClassAttribute : TestClassAttribute
{
    public override TestMethodAttribute GetTestMethodAttribute(
        TestMethodAttribute testMethodAttribute
    ) => new TwiceAttribute();
}
