using MockFs.Children;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>Runs before a function with which a library starts a child, which may use any file.</summary>
internal static class ChildHook
{
    /// <summary>Hands over all that is new, and confines the child if it is to be. Returns null to let the call go on.</summary>
    public static Answer? Run(nint real, PathFunction function, Arguments arguments, string library)
    {
        (Router.Active?.HandOver as Scratch)?.BeforeUnknownChild(library);
        if (!Confinement.Applies)
        {
            return null;
        }

        try
        {
            // A fork copies the thread that calls it, so no other can do that in its place.
            using var cell = function.Forks
                ? throw new NotSupportedException("that library forks")
                : Confinement.Prepare();
            return cell.Run(() => arguments.Call(real));
        }
        catch (NotSupportedException reason)
        {
            var message = Confinement.Explain($"a child of {library}", reason.Message);
            Refusals.Announce(Refusals.Record(library, message));
            return new(function.Failure!.Value, SystemErrors.Denied);
        }
    }
}
