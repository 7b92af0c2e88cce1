[assembly: Parallelize(Workers = 4, Scope = ExecutionScope.MethodLevel)]

namespace Notes.Tests;

[TestClass]
public class ParallelTests
{
    [MockFsTestMethod]
    public void A_mocked_test_keeps_its_file() =>
        Assert.AreEqual("mocked", Meeting.WriteAndReadBack("mocked"));

    [TestMethod]
    public void An_unmocked_test_keeps_its_file()
    {
        Assert.IsNull(Mock.Current);
        Assert.AreEqual("real", Meeting.WriteAndReadBack("real"));
    }
}
