using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Native;

/// <summary>The volume never waits for a lock, so a call that is to wait asks again and again.</summary>
internal static class LockWait
{
    /// <param name="handle">The file's.</param>
    /// <param name="ask">Tries once.</param>
    /// <param name="mustWait">Whether an answer means that the lock is taken, and the call is to wait.</param>
    /// <exception cref="RealDiskException">The lock stays taken.</exception>
    public static Answer? Run(nint handle, Func<Answer?> ask, Predicate<Answer?> mustWait)
    {
        var patience = new Patience();
        var answer = ask();
        while (mustWait(answer))
        {
            if (patience.IsOver)
            {
                var path = Handles.FileOf(Handles.Find(handle))?.Path ?? "";
                throw Refusals.Record(
                    path,
                    $"MockFs refused a call that has waited {patience} for the lock on '{path}'. Another handle in this process holds it."
                );
            }

            Thread.Sleep(1);
            answer = ask();
        }

        return answer;
    }
}
