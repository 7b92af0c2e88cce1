[assembly: UseMockFs(
    Config = nameof(Suites.Common.OfAssembly),
    Options = nameof(Suites.Common.Recorded),
    From = typeof(Suites.Common)
)]

namespace Suites;

public class UnderAssembly
{
    [Fact]
    public void Assembly_attribute_applies() => ExpectMockOfAssembly();

    [Fact, NoMockFs]
    public void Method_opts_out() => ExpectDisk();

    [Fact, UseMockFs(Overlay = true, Options = nameof(Common.Recorded), From = typeof(Common))]
    public void Overlay_shows_the_disk() => ExpectOverlay();

    [Fact]
    public void Fails_by_missing_a_real_file() => ReadRealFile();
}

[NoMockFs]
public class OptedOut
{
    [Fact]
    public void Class_opts_out() => ExpectDisk();

    [Fact, UseMockFs]
    public void Method_opts_back_in() => ClaimFreshMock();

    [Fact]
    public void Refusal_in_another_flow_does_not_count() => SwallowARefusalInAnotherFlow();

    [Fact]
    public void Fails_by_swallowing_a_refusal() => SwallowARefusal();
}

[CollectionDefinition(nameof(Gathered)), UseMockFs(Config = "OfClass")]
public class Gathered;

[Collection(nameof(Gathered))]
public class Member : Configs
{
    [Fact]
    public void Collection_attribute_wins_over_the_assembly() => ExpectConfigOf("class");
}
