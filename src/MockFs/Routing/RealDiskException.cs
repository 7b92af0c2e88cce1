using System.Diagnostics.CodeAnalysis;

namespace MockFs;

/// <summary>
/// Code tried to change the real disk while <c>MockFsDisk</c> is <c>Guarded</c>, or gave a child process a path that only a mock
/// has. It is no <see cref="IOException"/>, so retry loops let it through. <see cref="Mock.Refusals"/> lists those that were swallowed.
/// </summary>
[SuppressMessage("Design", "CA1032", Justification = "Only MockFs throws it.")]
public sealed class RealDiskException : Exception
{
    internal RealDiskException(string path, string message)
        : base(message) => Path = path;

    /// <summary>The full path that was refused.</summary>
    public string Path { get; }
}
