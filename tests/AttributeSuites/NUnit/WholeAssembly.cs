[assembly: UseMockFs(
    Config = nameof(Suites.Common.OfAssembly),
    Options = nameof(Suites.Common.Recorded),
    From = typeof(Suites.Common)
)]

namespace Suites;

public class UnderAssembly
{
    [Test]
    public void Assembly_attribute_applies() => ExpectMockOfAssembly();

    [Test, NoMockFs]
    public void Method_opts_out() => ExpectDisk();

    [Test, UseMockFs(Overlay = true, Options = nameof(Common.Recorded), From = typeof(Common))]
    public void Overlay_shows_the_disk() => ExpectOverlay();

    [Test]
    public void Fails_by_missing_a_real_file() => ReadRealFile();
}

[NoMockFs]
public class OptedOut
{
    [Test]
    public void Class_opts_out() => ExpectDisk();

    [Test, UseMockFs]
    public void Method_opts_back_in() => ClaimFreshMock();

    [Test]
    public void Refusal_in_another_flow_does_not_count() => SwallowARefusalInAnotherFlow();

    [Test]
    public void Fails_by_swallowing_a_refusal() => SwallowARefusal();
}
