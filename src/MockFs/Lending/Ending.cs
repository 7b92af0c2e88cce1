namespace MockFs.Lending;

/// <summary>Does something when it is first disposed.</summary>
internal sealed class Ending(Action atEnd) : IDisposable
{
    private Action? atEnd = atEnd;

    public void Dispose() => Interlocked.Exchange(ref atEnd, null)?.Invoke();
}
