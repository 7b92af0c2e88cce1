namespace Suites;

/// <summary>The checks that every suite makes. The suites run one test at a time, since some mocks are process-wide.</summary>
public static class Probe
{
    /// <summary>The path that the suites write, which the disk never has.</summary>
    private static readonly string Mark = Path.Join(
        Path.GetTempPath(),
        $"mockfs-suite-{Guid.NewGuid():N}"
    );

    private static readonly string RealFile = Path.Join(
        AppContext.BaseDirectory,
        "TestData",
        "who.txt"
    );

    /// <summary>Checks that this is a mock which no test has used, and marks it as used.</summary>
    public static void ClaimFreshMock()
    {
        Mock.Current.ShouldNotBeNull();
        File.Exists(Mark).ShouldBeFalse("another test has used this mock");
        File.WriteAllText(Mark, "");
        ExpectClaimedMock();
    }

    public static void ExpectClaimedMock()
    {
        File.Exists(Mark).ShouldBeTrue("this is not the mock that the test began in");
        Mock.Bypass(() => File.Exists(Mark)).ShouldBeFalse();
    }

    public static void ExpectConfigOf(string who) => File.ReadAllText("who.txt").ShouldBe(who);

    public static void ExpectDisk()
    {
        Mock.Current.ShouldBeNull();
        File.Exists(typeof(Probe).Assembly.Location).ShouldBeTrue();
    }

    public static void ExpectLoadedFolder()
    {
        File.ReadAllText("sub/real.txt").ShouldBe("loaded");
        ExpectConfigOf("method");
    }

    public static void ExpectMockOfAssembly()
    {
        ClaimFreshMock();
        ExpectConfigOf("assembly");
        Mock.Current.Operations.ShouldNotBeEmpty();
    }

    public static void ExpectOverlay()
    {
        ClaimFreshMock();
        ReadRealFile();
        Mock.Current.Operations.ShouldNotBeEmpty("Overlay dropped the other options");
    }

    public static void ReadRealFile() => File.ReadAllText(RealFile).ShouldBe("from the disk");

    /// <summary>The suites run with the disk guarded.</summary>
    public static void SwallowARefusal() =>
        Should.Throw<RealDiskException>(() => File.WriteAllText(Mark + "-refused", ""));

    /// <summary>Stands for a test that runs at the same time.</summary>
    public static void SwallowARefusalInAnotherFlow()
    {
        var other = new TaskCompletionSource<Exception>();
        new Thread(() =>
        {
            try
            {
                File.WriteAllText(Mark + "-refused", "");
                other.SetResult(null);
            }
            catch (RealDiskException refusal)
            {
                other.SetResult(refusal);
            }
        }).UnsafeStart();
        other.Task.Result.ShouldNotBeNull();
    }

    public static void FailAfterAChange()
    {
        ClaimFreshMock();
        throw new InvalidOperationException("on purpose");
    }

    public static Task Hang() => new TaskCompletionSource().Task;
}
