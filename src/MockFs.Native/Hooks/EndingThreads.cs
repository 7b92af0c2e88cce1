namespace MockFs.Native;

/// <summary>
/// Keeps hooks off a Linux thread that is ending. A library's destructors may run there after the
/// runtime has let go of it. A hook would make the runtime take it on again, and a later collection
/// would then use the dead thread's memory.
/// </summary>
/// <remarks>
/// The mark must be set and read with no managed code. <c>uselocale</c> does both: it takes one
/// argument, as a destructor does, and the mark is a private copy of the process's locale.
/// </remarks>
internal static unsafe class EndingThreads
{
    /// <summary>A thread that is to run a library's destructor calls this first, so it is hooked only to be watched.</summary>
    public const string KeepsValue = "pthread_setspecific";

    private const nint ProcessLocale = -1;

    private static readonly nint AtThreadExit = Find("__cxa_thread_atexit_impl");

    [ThreadStatic]
    private static bool isWatched;

    public static bool CanBeSeen => AtThreadExit != 0;

    /// <summary>Given zero, it returns the calling thread's locale.</summary>
    public static nint UseLocale { get; } = Find("uselocale");

    public static nint Mark { get; } =
        OperatingSystem.IsLinux()
            ? ((delegate* unmanaged<nint, nint>)Find("duplocale"))(ProcessLocale)
            : 0;

    /// <summary>Destructors run last to first, so this one comes before the runtime's.</summary>
    public static void WatchCurrent()
    {
        if (!isWatched && AtThreadExit != 0)
        {
            isWatched = true;
            _ = ((delegate* unmanaged<nint, nint, nint, int>)AtThreadExit)(
                UseLocale,
                Mark,
                UseLocale
            );
        }
    }

    private static nint Find(string name) =>
        OperatingSystem.IsLinux() ? ElfImage.FindGlobal(name) : 0;

    /// <summary>The hook for <see cref="KeepsValue"/>. To have been called is all that it needs.</summary>
    internal sealed class Notice(nint real) : Hook(real)
    {
        public override Answer? Run(Arguments arguments) => null;
    }
}
