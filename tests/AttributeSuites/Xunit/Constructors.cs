#if XUNIT_V2
using Stage = System.Threading.Tasks.Task;
#else
using Stage = System.Threading.Tasks.ValueTask;
#endif

namespace Suites;

public sealed class RealFixture : IDisposable
{
    public RealFixture() => ExpectDisk();

    public void Dispose() => ExpectDisk();
}

[UseMockFs(IncludeConstructor = true, Config = nameof(OfClass))]
public sealed class WithConstructor : Configs, IAsyncLifetime, IClassFixture<RealFixture>
{
    private readonly string who = File.ReadAllText("who.txt");

    public WithConstructor() => ClaimFreshMock();

    public async Stage InitializeAsync()
    {
        await Task.Yield();
        ExpectClaimedMock();
    }

    public async Stage DisposeAsync()
    {
        await Task.Yield();
        ExpectClaimedMock();
    }

    [Theory, InlineData(1), InlineData(2)]
    public void Constructor_shares_the_mock(int _)
    {
        ExpectClaimedMock();
        who.ShouldBe("class");
    }

    [Fact(Timeout = 60_000)]
    public async Task A_time_limit_keeps_the_mock()
    {
        await Task.Yield();
        ExpectClaimedMock();
    }

    [Fact]
    public static void Static_test_gets_a_mock() => ClaimFreshMock();

    [Fact, UseMockFs(IncludeConstructor = true, Config = "Missing")]
    public void Fails_before_the_constructor() => ExpectClaimedMock();
}

[UseMockFs(IncludeConstructor = true, Config = nameof(OfMethod), Options = nameof(ProcessWide))]
public class WithBrokenConstructor : Configs
{
    public WithBrokenConstructor() => FailAfterAChange();

    [Theory, InlineData(1), InlineData(2)]
    public void Fails_in_the_constructor(int _) => ExpectClaimedMock();
}

public class WithRefusedConstructor
{
    public WithRefusedConstructor() => SwallowARefusal();

    [Fact]
    public void Fails_for_a_refused_constructor() => ClaimFreshMock();
}

[NoMockFs]
public sealed class WithRefusedDispose : IDisposable
{
    public void Dispose() => SwallowARefusal();

    [Fact]
    public void Fails_for_a_refused_dispose() => ExpectDisk();
}
