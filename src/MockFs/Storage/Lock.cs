#if !NET9_0_OR_GREATER
namespace MockFs.Storage;

/// <summary>What .NET 8 has in place of <c>System.Threading.Lock</c>.</summary>
internal sealed class Lock
{
    public bool IsHeldByCurrentThread => Monitor.IsEntered(this);

    public void Enter() => Monitor.Enter(this);

    public void Exit() => Monitor.Exit(this);
}
#endif
