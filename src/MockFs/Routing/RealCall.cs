using System.Runtime.InteropServices;

namespace MockFs.Routing;

/// <summary>
/// Lets a route last until the real call has returned. A stand-in leaves that call to its caller, so the stand-in's own
/// <c>using</c> ends too early: a loan could end in between. The code that replaces each native call ends with <see cref="EndAll"/>.
/// </summary>
internal sealed class RealCall
{
    [ThreadStatic]
    private static List<RealCall>? pending;

    /// <summary>How many exceptions this thread has thrown. After one, no real call follows, and no <see cref="EndAll"/>.</summary>
    [ThreadStatic]
    private static int throws;

    private static int isInUse;

    private readonly int throwsBefore;
    private readonly Action? afterwards;
    private Traffic.Pass pass;

    /// <param name="afterwards">What to do when the call has been made. It must not throw.</param>
    public RealCall(Action? afterwards = null)
    {
        if (isInUse == 0 && Interlocked.Exchange(ref isInUse, 1) == 0)
        {
            AppDomain.CurrentDomain.FirstChanceException += (_, _) =>
            {
                throws++;
                EndAll();
            };
        }

        this.afterwards = afterwards;
        throwsBefore = throws;
    }

    public static bool IsPending => pending is not null;

    /// <summary>It keeps the system's last error.</summary>
    public static void EndAll()
    {
        if (isInUse == 0)
        {
            return;
        }

        var error = Marshal.GetLastSystemError();
        var calls = pending;
        pending = null;
        calls?.ForEach(call => call.End(call.pass));
        Marshal.SetLastSystemError(error);
    }

    /// <summary>For a stand-in that is returning.</summary>
    public void EndLater(Traffic.Pass held)
    {
        if (throws != throwsBefore)
        {
            End(held);
            return;
        }

        pass = held;
        (pending ??= []).Add(this);
    }

    /// <summary>For a caller that has made the real call itself.</summary>
    public void End(Traffic.Pass held)
    {
        var (error, savedError) = (Marshal.GetLastSystemError(), Marshal.GetLastPInvokeError());
        afterwards?.Invoke();
        held.Dispose();
        Marshal.SetLastPInvokeError(savedError);
        Marshal.SetLastSystemError(error);
    }
}
