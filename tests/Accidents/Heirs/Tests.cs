using MockFs;

[assembly: Parallelize]

namespace Accidents;

[TestClass]
public class HeirOfALibrary : BaseInALibrary
{
    [TestMethod]
    public void Own_test() => Saves();

    [TestMethod, NoMockFs]
    public void Opts_out() => Assert.IsNull(Mock.Current);
}

public abstract class BaseWithAMethod
{
    [MockFsTestMethod(Config = nameof(BaseInALibrary.Files), From = typeof(BaseInALibrary))]
    public virtual void Overridden_test() => BaseInALibrary.Saves();
}

[TestClass]
public class Overrider : BaseWithAMethod
{
    [TestMethod]
    public override void Overridden_test() => base.Overridden_test();

    [TestMethod]
    public void Other_test_has_no_mock() => Assert.IsNull(Mock.Current);
}
