using MockFs.Routing;

namespace MockFs.Checks;

/// <summary>A fresh mock that the calling flow is in, for one run of a check.</summary>
internal sealed record Trial(Mount Mount, MockScope Scope, Action End) : IDisposable
{
    public void Dispose() => End();
}
