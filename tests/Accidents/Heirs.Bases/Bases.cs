using MockFs;

namespace Accidents;

[MockFsTestClass(Config = nameof(Files))]
public abstract class BaseInALibrary
{
    public static MockTree Files => new() { ["who.txt"] = "base" };

    [TestMethod]
    public void Inherited_test() => Saves();

    public static void Saves()
    {
        File.WriteAllText(Path.Join(Path.GetTempPath(), $"saved-{Guid.NewGuid():N}"), "");
        Assert.AreEqual("base", File.ReadAllText("who.txt"));
    }
}
