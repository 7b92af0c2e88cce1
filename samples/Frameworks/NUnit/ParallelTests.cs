[assembly: Parallelizable(ParallelScope.Children), LevelOfParallelism(4)]

namespace Notes.Tests;

public class ParallelTests
{
    [Test, UseMockFs]
    public void A_mocked_test_keeps_its_file() =>
        Assert.That(Meeting.WriteAndReadBack("mocked"), Is.EqualTo("mocked"));

    [Test]
    public void An_unmocked_test_keeps_its_file()
    {
        Assert.That(Mock.Current, Is.Null);
        Assert.That(Meeting.WriteAndReadBack("real"), Is.EqualTo("real"));
    }
}
