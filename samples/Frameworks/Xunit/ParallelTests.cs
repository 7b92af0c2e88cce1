namespace Notes.Tests;

// xUnit runs classes in parallel, and the tests of one class in turn.
public class MockedParallelTests
{
    [Fact, UseMockFs]
    public void A_mocked_test_keeps_its_file() =>
        Assert.Equal("mocked", Meeting.WriteAndReadBack("mocked"));
}

public class UnmockedParallelTests
{
    [Fact]
    public void An_unmocked_test_keeps_its_file()
    {
        Assert.Null(Mock.Current);
        Assert.Equal("real", Meeting.WriteAndReadBack("real"));
    }
}
