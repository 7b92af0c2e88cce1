using NUnit.Framework;

namespace Existing;

public class Tests
{
    private readonly bool constructor = Scratch.Write("constructor");
    private bool fixture;

    [OneTimeSetUp]
    public void SetUpClass() => fixture = Scratch.Write("fixture");

    [Test]
    public static void Writes_from_a_static_test() => Assert.That(Scratch.Write("static test"));

    [Test]
    public async Task Writes() =>
        Assert.That(await Scratch.WriteOnAnOldThread() && constructor && fixture);

    [Test]
    public void Attaches() => TestContext.AddTestAttachment(Scratch.Attachment());
}
