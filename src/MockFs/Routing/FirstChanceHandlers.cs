using System.Runtime.ExceptionServices;
using MockFs.OnDisk;
using Handler = System.EventHandler<System.Runtime.ExceptionServices.FirstChanceExceptionEventArgs>;

namespace MockFs.Routing;

/// <summary>
/// Keeps the user's handlers of <see cref="AppDomain.FirstChanceException"/> in their mock. They hear
/// of each exception at once, even in the middle of one of our trips to the <see cref="RealDisk"/>.
/// </summary>
internal static class FirstChanceHandlers
{
    private static readonly List<(Handler Own, Handler Wrapped)> Subscribed = [];

    /// <summary>Returns the wrapper to subscribe in place of a handler.</summary>
    public static Handler? Add(Handler? handler)
    {
        if (handler is null)
        {
            return null;
        }

        Handler wrapped = (sender, thrown) => Call(handler, sender, thrown);
        lock (Subscribed)
        {
            Subscribed.Add((handler, wrapped));
        }

        return wrapped;
    }

    /// <summary>Returns the wrapper to unsubscribe in place of a handler.</summary>
    public static Handler? Remove(Handler? handler)
    {
        lock (Subscribed)
        {
            var index = Subscribed.FindLastIndex(entry => entry.Own == handler);
            if (index < 0)
            {
                return handler;
            }

            var wrapped = Subscribed[index].Wrapped;
            Subscribed.RemoveAt(index);
            return wrapped;
        }
    }

    private static void Call(Handler handler, object? sender, FirstChanceExceptionEventArgs thrown)
    {
        var trip = RealDisk.Suspend();
        try
        {
            handler(sender, thrown);
        }
        finally
        {
            trip.Restore();
        }
    }
}
