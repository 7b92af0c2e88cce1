[assembly: Parallelize]

namespace Existing;

[TestClass]
public class Tests
{
    private static bool fixture;
    private readonly bool constructor = Scratch.Write("constructor");

    public TestContext TestContext { get; set; }

    [ClassInitialize]
    public static void SetUpClass(TestContext context) => fixture = Scratch.Write("fixture");

    /// <summary>MSTest has no static tests, so this stands for one.</summary>
    [ClassCleanup]
    public static void CleanUpClass() => Scratch.Write("static test");

    [TestMethod]
    public async Task Writes() =>
        Assert.IsTrue(await Scratch.WriteOnAnOldThread() && constructor && fixture);

    [TestMethod]
    public void Attaches() => TestContext.AddResultFile(Scratch.Attachment());
}
