using Xunit;

namespace Existing;

public class Fixture
{
    public bool HasWritten { get; } = Scratch.Write("fixture");
}

public class Tests(Fixture fixture) : IClassFixture<Fixture>
{
    private readonly bool constructor = Scratch.Write("constructor");

    [Fact]
    public static void Writes_from_a_static_test() => Assert.True(Scratch.Write("static test"));

    [Fact]
    public async Task Writes() =>
        Assert.True(await Scratch.WriteOnAnOldThread() && constructor && fixture.HasWritten);
}
