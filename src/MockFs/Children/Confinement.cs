using MockFs.Routing;

namespace MockFs.Children;

/// <summary>The places that a confined child may change, ready for one start.</summary>
internal interface ICell : IDisposable
{
    /// <summary>Runs the system's call that makes the child, on a thread that is confined to those places.</summary>
    T Run<T>(Func<T> start);
}

/// <summary><c>MockFsChildren=Confined</c>: says which children are kept from changing the disk. MockFs.Native knows how.</summary>
internal static class Confinement
{
    /// <summary>Whether the suite has asked for it.</summary>
    public static bool IsOn { get; set; }

    /// <summary>
    /// Set by MockFs.Native. It is given the caller's mount, or null under the guard, and throws a <see cref="NotSupportedException"/>
    /// with the reason if the system cannot confine.
    /// </summary>
    public static Func<Mount?, ICell>? MakeCell { get; set; }

    /// <summary>Whether it holds for a child of the calling code. A test runner's own, such as another test host, is free.</summary>
    public static bool Applies =>
        IsOn && (Router.Active is not null || Guard.Applies) && !ToolFiles.IsRunnerCalling();

    /// <exception cref="NotSupportedException">The child cannot be confined. The message is a clause that says why.</exception>
    public static ICell Prepare() =>
        MakeCell?.Invoke(Router.Active)
        ?? throw new NotSupportedException("the package MockFs.Native is not referenced");

    public static string Explain(string child, string why) =>
        $"MockFs refused to start {child}: MockFsChildren is Confined, and it cannot be confined, since {why}. "
        + "To let it run free, start it inside Mock.Bypass, or set MockFsChildren or MOCKFS_CHILDREN to Free.";
}
