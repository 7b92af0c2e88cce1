using MockFs.Routing;

namespace MockFs.Suite;

/// <summary>
/// What the <see cref="Overlay"/> itself asks of MockFs.Native, beyond the <see cref="IHandOver"/>
/// that the rest of the core uses.
/// </summary>
internal interface IScratch : IHandOver
{
    /// <summary>Whether the call is to be the real one, since its walk has ended at something shared.</summary>
    bool Takes(Walk walk, Intent intent);

    /// <summary>A call is about to change something in memory.</summary>
    void BeforeChange();

    /// <summary>A call that was left to the disk has been made on a path.</summary>
    void AfterRealChange(string path);
}
