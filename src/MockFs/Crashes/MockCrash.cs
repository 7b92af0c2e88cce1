using MockFs.Crashes;

namespace MockFs;

/// <summary>One state that a crash can leave. Immutable.</summary>
public sealed class MockCrash
{
    private readonly Cut cut;
    private readonly Lazy<MockTree> tree;

    internal MockCrash(Cut cut)
    {
        this.cut = cut;
        tree = new(() => new State(cut).ToTree());
    }

    /// <summary>All that is then on the disk, under absolute keys, ready to install.</summary>
    public MockTree Tree => tree.Value;

    /// <summary>The marks that were made before the crash, in order.</summary>
    public IReadOnlyList<string> Marks => cut.Moment.Marks;

    /// <summary>When it struck, and what was lost.</summary>
    public override string ToString() => new Story(cut).Summary;

    internal string Explain() => new Story(cut).Tell();
}
