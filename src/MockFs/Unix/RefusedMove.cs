using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// When <c>rename</c> fails, <see cref="File.Move(string, string)"/> tries <c>link</c>, and after "access denied" a copy.
/// A failure that a test asked for is carried through those steps, so that the move does fail.
/// </summary>
internal static class RefusedMove
{
    [ThreadStatic]
    private static Error forLink;

    [ThreadStatic]
    private static Error forOpen;

    public static void AfterRename(Error result) =>
        forLink = (result & Error.Injected) != 0 ? result : Error.None;

    /// <summary>Every call that would go on to <c>link</c> starts with <c>lstat</c>, which ends an earlier refusal.</summary>
    public static void AtStat(Volume volume)
    {
        if (volume.Observer is not null)
        {
            forLink = Error.None;
        }
    }

    public static Error? AtLink(Volume volume)
    {
        var error = Take(volume, ref forLink);
        forOpen = error == (Error.AccessDenied | Error.Injected) ? error.Value : Error.None;
        return error;
    }

    public static Error? AtOpen(Volume volume) =>
        volume.Observer is null ? null : Take(volume, ref forOpen);

    private static Error? Take(Volume volume, ref Error slot)
    {
        var error = slot;
        slot = Error.None;
        return error == Error.None || volume.Observer is null ? null : error;
    }
}
