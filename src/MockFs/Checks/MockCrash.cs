using MockFs.Crashes;

namespace MockFs;

/// <summary>One state that a crash can leave. Thread-safe.</summary>
public sealed class MockCrash
{
    private readonly Crash crash;
    private readonly Lazy<MockTree> tree;

    internal MockCrash(Crash crash)
    {
        this.crash = crash;
        tree = new(() => new CrashedTree(crash).ToTree());
    }

    /// <summary>All that is then on the disk, under absolute keys, ready to install.</summary>
    public MockTree Tree => tree.Value;

    /// <summary>The marks that were made before the crash, in order.</summary>
    public IReadOnlyList<string> Marks => crash.Moment.Marks;

    /// <summary>The mock of this state, which the check runs in. The scope that the check was called on still has the final tree.</summary>
    /// <exception cref="InvalidOperationException">The state comes from <see cref="MockScope.Crashes"/>, which installs nothing.</exception>
    public MockScope Scope
    {
        get =>
            field
            ?? throw new InvalidOperationException(
                "Only the states of CheckCrashes have a mock. Make one with Mock.Install(crash.Tree)."
            );
        internal set;
    }

    /// <summary>When it struck, and what was lost.</summary>
    public override string ToString() => new Explanation(crash).Summarize();
}
