using MockFs.Frameworks;
using Xunit.Sdk;

namespace MockFs;

/// <summary>One test under an attribute, from before its constructor until its result is known.</summary>
internal sealed class MockedTest
{
    private static readonly AsyncLocal<MockedTest?> Running = new();
    private static readonly RefusalLog Refusals;

    private readonly MockRequest? request;
    private readonly Type testClass;
    private readonly ExceptionAggregator failures;
    private MockScope? scope;

    // A field initializer could wait until the first test has ended.
    static MockedTest() => Refusals = new(() => Running.Value);

    private MockedTest(MockRequest? request, Type testClass, ExceptionAggregator failures)
    {
        this.request = request;
        this.testClass = testClass;
        this.failures = failures;
    }

    public static MockedTest? Current => Running.Value;

    public static void Begin(IMockAttribute attribute, Type testClass, ExceptionAggregator failures)
    {
        var test = new MockedTest(attribute.Request, testClass, failures);
        Running.Value = test;
        if (attribute is UseMockFsAttribute { IncludeConstructor: true })
        {
            // After a failure, xUnit does not call the constructor.
            failures.Run(test.Install);
        }
    }

    /// <summary>Puts the calling flow in the mock. xUnit calls every attribute above a test, so only the first call acts.</summary>
    public void Install() => scope ??= request?.Install(testClass);

    /// <summary>After a failed set-up the test has no mock. Its class must still not delete real files in place of the test's.</summary>
    public void CoverTearDown()
    {
        if (request is not null && scope is null)
        {
            Mock.Install();
        }
    }

    /// <summary>Ends the mock, fails the test if it must, and returns the text for its output. A test that timed out stays in its mock.</summary>
    public string? End()
    {
        scope?.Dispose();
        var verdict = Verdict.Of(scope, Refusals.Take(this), failures.HasExceptions);
        if (verdict.Failure is not null)
        {
            failures.Add(verdict.Failure);
        }

        return verdict.Report;
    }
}
