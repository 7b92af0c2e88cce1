namespace Existing;

public class Tests
{
    private static bool fixture;
    private readonly bool constructor = Scratch.Write("constructor");

    [Before(Class)]
    public static void SetUpClass() => fixture = Scratch.Write("fixture");

    /// <summary>TUnit has no static tests, so this stands for one.</summary>
    [After(Class)]
    public static void CleanUpClass() => Scratch.Write("static test");

    [Test]
    public async Task Writes() =>
        await Assert.That(await Scratch.WriteOnAnOldThread() && constructor && fixture).IsTrue();
}
