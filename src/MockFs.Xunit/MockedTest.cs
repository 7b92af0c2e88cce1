using MockFs.Frameworks;
using Xunit;

namespace MockFs;

/// <summary>One test under an attribute. It ends the mock when the test finishes, or when xUnit gives up on it.</summary>
internal sealed class MockedTest
{
    private static readonly AsyncLocal<MockedTest?> Running = new();
    private static RefusalLog? refusals;

    private readonly MockScope? scope;
    private readonly object test = TestContext.Current.Test!;
    private readonly ITestOutputHelper? output = TestContext.Current.TestOutputHelper;
    private readonly CancellationTokenRegistration timeout;
    private int hasEnded;
    private bool hasFailed;

    private MockedTest(MockScope? scope)
    {
        this.scope = scope;

        // xUnit cancels a test that times out, and reports it without waiting for its attributes.
        timeout = TestContext.Current.CancellationToken.Register(() => End(hasFailed: true));
    }

    public static MockedTest? Current => Running.Value;

    /// <summary>xUnit calls every attribute above a test. The outermost acts, so that the mock covers all those within.</summary>
    public UseMockFsAttribute? Outermost { get; set; }

    public bool HasFinished { get; private set; }

    /// <summary>Starts to note refusals, so that those of a constructor count even when it runs before the mock.</summary>
    public static RefusalLog WatchRefusals() =>
        LazyInitializer.EnsureInitialized(ref refusals, () => new(() => TestContext.Current.Test));

    public static MockedTest Begin(MockRequest? request, Type testClass)
    {
        var test = new MockedTest(request?.Install(testClass));
        Running.Value = test;
        return test;
    }

    public void Finish()
    {
        HasFinished = true;
        timeout.Dispose();
        try
        {
            End(TestContext.Current.TestState?.Result == TestResult.Failed);
        }
        finally
        {
            scope?.Dispose();

            // The class is disposed next, and must not delete real files in place of the test's. This flow ends with that.
            _ = scope?.Enter();
        }
    }

    /// <summary>Ends a test whose class could not be made. xUnit calls no attribute for it.</summary>
    public void Abandon()
    {
        timeout.Dispose();
        End(hasFailed: true);
    }

    /// <summary>Fails the test for what was refused since it finished.</summary>
    public void CheckDisposal()
    {
        if (!hasFailed)
        {
            Verdict.Of(scope, WatchRefusals().Take(test), hasFailed: false).Deliver(Write);
        }
    }

    private void End(bool hasFailed)
    {
        if (Interlocked.Exchange(ref hasEnded, 1) == 0)
        {
            // From another flow, disposing only stops a mock from being process-wide. So an
            // abandoned test stays in its mock.
            scope?.Dispose();
            var verdict = Verdict.Of(scope, WatchRefusals().Take(test), hasFailed);
            this.hasFailed = hasFailed || verdict.Failure is not null;
            verdict.Deliver(Write);
        }
    }

    private void Write(string report)
    {
        try
        {
            output?.WriteLine(report);
        }
        catch (InvalidOperationException)
        {
            // The test timed out before its mock was ready, and xUnit has closed its output.
        }
    }
}
