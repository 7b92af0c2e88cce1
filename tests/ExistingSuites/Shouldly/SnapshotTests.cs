using Shouldly;

namespace Existing;

/// <summary>The snapshot beside this file holds "approved".</summary>
public class SnapshotTests : Mocked
{
    [Fact]
    public void With_Shouldly() =>
        Environment
            .GetEnvironmentVariable("SUITE_VALUE")
            .ShouldMatchApproved(options => options.NoDiff());
}
