using ApprovalTests;
using ApprovalTests.Reporters;
using Snapshooter.Xunit;

namespace Existing;

/// <summary>Each snapshot beside this file holds "approved".</summary>
[UseReporter(typeof(QuietReporter))]
public class SnapshotTests : Mocked
{
    private static string Value => Environment.GetEnvironmentVariable("SUITE_VALUE");

    [Fact]
    public Task With_Verify() => VerifyXunit.Verifier.Verify(Value);

    [Fact]
    public void With_Snapshooter() => Snapshot.Match(Value);

    [Fact]
    public void With_ApprovalTests() => Approvals.Verify(Value);
}
